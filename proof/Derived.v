(** Rules that follow from those of Typing.v. *)

From Eff Require Export Typing.

Section Derived.
  Context (W : world) (Γ : context) (m : mode).

  (** * Instances *)

  Lemma T_New n Σ :
    answered (site_of n) = [] ->
    W ;; Γ ⊢[m] New : TInst ⦃n⦄ Σ Σ ! ∅ ▷ ⦃n⦄.
  Proof.
    intros plain. apply T_Resource with TUnit; cbn; rewrite ?plain; auto using T_Unit; easy.
  Qed.

  (** [T_Fresh], where nothing else is reserved. *)
  Lemma T_Local c C s :
    (forall n, family s n -> W ;; Γ ⊢[m] c : C ▷ ⦃n⦄) ->
    W ;; Γ ⊢[m] c : C ▷ ∅.
  Proof.
    intros. apply T_Fresh with s []; intros n ? _. apply T_SubComp with m C ⦃n⦄; auto. now right.
  Qed.

  (** A [new] that needs no reservation: it makes an instance with some name. *)
  Lemma T_NewFresh (Σ : name -> signature) s :
    answered s = [] ->
    W ;; Γ ⊢[m] New : Dirty (fun n => TInst ⦃n⦄ (Σ n) (Σ n)) ∅ ▷ ∅.
  Proof.
    intros plain. apply T_Local with s; intros n <-.
    eapply T_SubComp; [apply (T_New n (Σ n) plain) | split; cbn | ..]; eauto.
  Qed.

  (** An instance leaves its scope as a member of its site's family. *)
  Lemma T_Family e n caller handler :
    W ;; Γ ⊢ e : TInst ⦃n⦄ caller handler ->
    W ;; Γ ⊢ e : TInst (family (site_of n)) caller handler.
  Proof. intros; eapply T_SubExpr, sub_fold; eauto. split; auto. now intros ? ->. Qed.

  (** What resources answer may be replaced in a dirt by [★]. *)
  Lemma T_Hide c J (A : J -> ty) Δ hidden N :
    W ;; Γ ⊢[m] c : Dirty A (Δ ∪ hidden) ▷ N ->
    hidden ⊆ ★ ->
    W ;; Γ ⊢[m] c : Dirty A (Δ ∪ ★) ▷ N.
  Proof.
    intros; eapply T_SubComp; eauto. split; cbn; eauto. intros o [|]; [left | right]; auto.
  Qed.

  (** * Handier forms of [T_Val], [T_Op] and [T_App] *)

  Lemma T_Return e A Δ N :
    W ;; Γ ⊢ e : A ->
    W ;; Γ ⊢[m] Val e : A ! Δ ▷ N.
  Proof. apply (T_Val W Γ m e (A ! Δ) tt). Qed.

  Lemma T_Perform e1 o e2 R caller handler Δ :
    W ;; Γ ⊢ e1 : TInst R caller handler ->
    W ;; Γ ⊢ e2 : param caller o ->
    R # o ⊆ Δ ->
    W ;; Γ ⊢[m] Perform e1 o e2 : answer caller o ! Δ ▷ ∅.
  Proof. intros; eapply T_Op; eauto. now apply T_Val with tt, T_Var. Qed.

  Lemma T_Apply e1 e2 I (F : I -> arrow) i C N :
    W ;; Γ ⊢ e1 : TFun F ->
    W ;; Γ ⊢ e2 : dom (F i) ->
    cod (F i) ≤ᵈ C -> spends (F i) ⊆ N -> mode_of (F i) ⊑ m ->
    W ;; Γ ⊢[m] App e1 e2 : C ▷ N.
  Proof. eauto using T_SubComp, T_App. Qed.

  (** * The three ways to meet the side condition of [T_Let] *)

  Lemma T_LetLast x c1 c2 C1 C N :
    W ;; Γ ⊢[m] c1 : C1 ▷ N ->
    (forall j, W ;; Γ ,, x : result C1 j ⊢[m] c2 : C ▷ ∅) ->
    dirt_of C1 ⊆ dirt_of C ->
    W ;; Γ ⊢[m] Let x c1 c2 : C ▷ N.
  Proof.
    intros. apply T_SubComp with m C (N ∪ ∅); auto; [|now intros n [|]].
    apply T_Let with C1; auto; easy.
  Qed.

  Lemma T_LetPure x c1 c2 A C N1 N2 :
    W ;; Γ ⊢[m] c1 : A ! ∅ ▷ N1 ->
    W ;; Γ ,, x : A ⊢[m] c2 : C ▷ N2 ->
    disjoint N1 N2 ->
    W ;; Γ ⊢[m] Let x c1 c2 : C ▷ N1 ∪ N2.
  Proof. intros; eapply T_Let; eauto; cbn; auto. Qed.

  Lemma T_LetTop x c1 c2 A C N1 N2 :
    W ;; Γ ⊢[Top] c1 : A ! dirt_of C ▷ N1 ->
    W ;; Γ ,, x : A ⊢[Top] c2 : C ▷ N2 ->
    disjoint N1 N2 ->
    W ;; Γ ⊢[Top] Let x c1 c2 : C ▷ N1 ∪ N2.
  Proof. intros; eapply T_Let; eauto; cbn; auto. Qed.
End Derived.
