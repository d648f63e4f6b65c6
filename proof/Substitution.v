(** Typing survives a larger world, a more precise context, and substitution. *)

From Eff Require Export Typing.

(** * Weakening *)

Definition extends (W W' : world) := forall ι w, nth_error W ι = Some w -> nth_error W' ι = Some w.

(** [Γ'] knows at least what [Γ] does. *)
Definition refines (Γ Γ' : context) := forall x A, Γ x A -> exists A', Γ' x A' /\ A' ≤ A.

Lemma extends_refl W : extends W W.
Proof. now intros ι w. Qed.

Lemma refines_refl Γ : refines Γ Γ.
Proof. red; eauto. Qed.

Lemma refines_nothing Γ : refines · Γ.
Proof. intros x A []. Qed.

Lemma refines_extend Γ Γ' x As : refines Γ Γ' -> refines (Γ ,, x :∈ As) (Γ' ,, x :∈ As).
Proof. intros H y A; unfold extend; destruct (String.eqb x y); eauto. Qed.

#[export] Hint Resolve extends_refl refines_refl refines_nothing refines_extend : core.

Lemma weakening W W' : extends W W' ->
  (forall Γ e A, W ;; Γ ⊢ e : A -> forall Γ', refines Γ Γ' -> W' ;; Γ' ⊢ e : A) /\
  (forall Γ ocs D Δ, W ;; Γ ⊩ ocs : D handles Δ ->
     forall Γ', refines Γ Γ' -> W' ;; Γ' ⊩ ocs : D handles Δ) /\
  (forall Γ m c C N, W ;; Γ ⊢[m] c : C ▷ N -> forall Γ', refines Γ Γ' -> W' ;; Γ' ⊢[m] c : C ▷ N).
Proof.
  intros larger; apply typing_mutual; try solve [intros; econstructor; eauto].
  - (* Var *)
    intros Γ x A bound Γ' finer. destruct (finer x A bound) as (A' & ? & ?).
    eauto using T_SubExpr, T_Var.
  - (* LetVal *)
    intros; apply T_LetVal with As; auto.
Qed.

Lemma weaken_expr W W' Γ Γ' e A :
  W ;; Γ ⊢ e : A -> extends W W' -> refines Γ Γ' -> W' ;; Γ' ⊢ e : A.
Proof. intros; eapply (weakening W W'); eauto. Qed.

Lemma weaken W W' Γ Γ' m c C N :
  W ;; Γ ⊢[m] c : C ▷ N -> extends W W' -> refines Γ Γ' -> W' ;; Γ' ⊢[m] c : C ▷ N.
Proof. intros; eapply (weakening W W'); eauto. Qed.

Lemma narrow W Γ x A A' m c C N :
  W ;; Γ ,, x : A ⊢[m] c : C ▷ N -> A' ≤ A -> W ;; Γ ,, x : A' ⊢[m] c : C ▷ N.
Proof.
  intros; eapply weaken; eauto. intros y B; unfold extend; destruct (String.eqb x y); eauto.
  intros ->; now exists A'.
Qed.

(** * Substitution *)

(** [s] puts closed expressions of the right types for some variables of [Γ], and leaves [Γ']. *)
Definition fits W (s : substitution) (Γ Γ' : context) :=
  forall x A, Γ x A -> match s x with Some e => W ;; · ⊢ e : A | None => Γ' x A end.

Lemma fits_under W s Γ Γ' x As :
  fits W s Γ Γ' -> fits W (under x s) (Γ ,, x :∈ As) (Γ' ,, x :∈ As).
Proof. intros H y A; unfold extend, under; destruct (String.eqb x y); [easy | apply H]. Qed.

Lemma case_for_map (g : expr -> expr) o rcs :
  case_for o (map (fun '(o, f) => (o, g f)) rcs) = option_map g (case_for o rcs).
Proof. induction rcs as [|[o' f] rcs]; cbn; auto. now destruct (String.eqb o o'). Qed.

Lemma substitution_fits W :
  (forall Γ e A, W ;; Γ ⊢ e : A -> forall s Γ', fits W s Γ Γ' -> W ;; Γ' ⊢ subst_expr s e : A) /\
  (forall Γ ocs D Δ, W ;; Γ ⊩ ocs : D handles Δ ->
     forall s Γ', fits W s Γ Γ' -> W ;; Γ' ⊩ subst_cases s ocs : D handles Δ) /\
  (forall Γ m c C N, W ;; Γ ⊢[m] c : C ▷ N ->
     forall s Γ', fits W s Γ Γ' -> W ;; Γ' ⊢[m] subst s c : C ▷ N).
Proof.
  apply typing_mutual; cbn; try solve [intros; econstructor; eauto using fits_under].
  - (* Var *)
    intros Γ x A bound s Γ' fit. specialize (fit x A bound).
    destruct (s x); eauto using weaken_expr, T_Var.
  - (* LetVal *)
    intros; apply T_LetVal with As; auto using fits_under.
  - (* Resource *)
    intros Γ m e rcs n Σ S _ IHe _ IHrcs answers s Γ' fit.
    apply T_Resource with S; auto; intros o; rewrite case_for_map;
      specialize (IHrcs o); specialize (answers o); destruct (case_for o rcs); try easy.
    intros f [= <-]; auto.
Qed.

Lemma substitute_poly W Γ x (As : set ty) e m c C N :
  W ;; Γ ,, x :∈ As ⊢[m] c : C ▷ N -> (forall A, As A -> W ;; · ⊢ e : A) ->
  W ;; Γ ⊢[m] c.[e/x] : C ▷ N.
Proof.
  intros; eapply substitution_fits; eauto.
  intros y A; unfold extend, only; destruct (String.eqb x y); auto.
Qed.

Lemma substitute W Γ x A e m c C N :
  W ;; Γ ,, x : A ⊢[m] c : C ▷ N -> W ;; · ⊢ e : A -> W ;; Γ ⊢[m] c.[e/x] : C ▷ N.
Proof. intros; eapply substitute_poly; eauto. now intros ? ->. Qed.
