(** Preservation: a step keeps the type, in a world that may have grown. The reserved names change,
    as [new] spends one and [T_Fresh] adds one. *)

From Eff Require Export Configurations.

(** * Handling a call *)

(** The call is taken by a case, or else the cases never promised to handle it. This is where a name
    must stand for a single instance. *)
Lemma dispatch_typed W σ ocs D Δ ι w o e κ c :
  W ;; · ⊩ ocs : D handles Δ ->
  store_typing W σ ->
  nth_error W ι = Some w ->
  W ;; · ⊢ e : param (signature_of w) o ->
  W ;; · ⊢ κ : answer (signature_of w) o --> D ->
  (~ Δ (name_of w, o) -> dirt_of D (name_of w, o)) ->
  dispatch ocs ι o e κ = Some c ->
  W ;; · ⊢[Nested] c : D ▷ ∅.
Proof.
  intros typed store found argument. remember · as Γ eqn:closed in typed.
  induction typed as [|? e' o' x k c' ocs R ? ? D Δ Δ' inst body _ IH covers];
    subst; cbn; intros continuation outgoing.
  - intros [= <-]. eapply T_Op; eauto using T_Inst.
    + eapply T_App with (F := fun _ => Arrow _ D ∅ Nested) (i := tt).
      * eauto using weaken_expr.
      * now apply T_Var.
    + intros [n o'] [-> ->]; auto.
  - apply canonical_forms in inst as (ι' & w' & -> & found' & inR & _ & view).
    destruct (_ && _)%bool eqn:same.
    + apply andb_prop in same as [<-%PeanoNat.Nat.eqb_eq <-%String.eqb_eq]. intros [= <-].
      replace w' with w in view by congruence. destruct (view o).
      eapply substitute; [eapply substitute|]; eauto using T_SubExpr.
      eapply T_SubExpr, sub_fold; eauto. exists tt; unfold sub_arrow; cbn; auto.
    + apply IH; auto. intros missed; apply outgoing.
      intros [?|[single <-]]%covers; auto.
      rewrite (one_instance_per_name _ _ _ _ _ _ store found' found (single _ inR)) in same.
      now rewrite PeanoNat.Nat.eqb_refl, String.eqb_refl in same.
Qed.

Lemma handle_typed W m x cv ocs c (C D : dirty) Δ Γ N :
  (forall j, W ;; · ,, x : result C j ⊢[Nested] cv : D ▷ ∅) ->
  W ;; · ⊩ ocs : D handles Δ ->
  dirt_of C ∖ Δ ⊆ dirt_of D ->
  W ;; Γ ⊢[Nested] c : C ▷ N ->
  W ;; Γ ⊢[m] With (Handler x cv ocs) c : D ▷ N.
Proof.
  intros. apply T_With with (C := fun _ => C) (D := fun _ => D) (i := tt); auto.
  apply weaken_expr with W ·; auto. now apply T_Hand with (Δ := fun _ => Δ).
Qed.

(** * Computations *)

(** [c] has type [C] over the store [σ], with names that its surroundings [K] do not hold. *)
Inductive typed_after (W : world) (K : set name) m σ c (C : dirty) : Prop :=
| After W' N :
    extends W W' -> store_typing W' σ -> reserved W' N K -> W' ;; · ⊢[m] c : C ▷ N ->
    typed_after W K m σ c C.

Lemma same_world W K m σ c C N :
  store_typing W σ -> reserved W N K -> W ;; · ⊢[m] c : C ▷ N -> typed_after W K m σ c C.
Proof. now apply After. Qed.

Lemma unfold_typed W f x c (As : set ty) A :
  f <> x -> (forall A, As A -> W ;; · ,, f :∈ As ⊢ Fun x c : A) ->
  As A -> W ;; · ⊢ Fun x (LetRec f x c c) : A.
Proof.
  intros distinct typed ?. eapply replace_body; eauto. intros B m C N body.
  apply T_LetRec with As; eauto using weaken_expr. eapply weaken; eauto.
  intros z A'; unfold extend.
  destruct (String.eqb_spec x z), (String.eqb_spec f z); eauto; congruence.
Qed.

(** The side condition of [T_Let] becomes that of [T_Op] when a call leaves the [let]. *)
Lemma let_preservation W K m σ σ' x c1 c2 c' C1 C N1 N2 :
  W ;; · ⊢[m] c1 : C1 ▷ N1 ->
  (forall j, W ;; · ,, x : result C1 j ⊢[m] c2 : C ▷ N2) ->
  dirt_of C1 ⊆ dirt_of C ->
  disjoint N1 N2 ->
  N2 ⊆ ∅ \/ dirt_of C1 ⊆ ∅ \/ m = Top ->
  store_typing W σ -> reserved W (N1 ∪ N2) K ->
  (forall c1' K', ⟨σ, c1⟩ ⇝ ⟨σ', c1'⟩ -> reserved W N1 K' -> typed_after W K' m σ' c1' C1) ->
  ⟨σ, Let x c1 c2⟩ ⇝ ⟨σ', c'⟩ -> typed_after W K m σ' c' C.
Proof.
  intros first second included apart uncaptured store held IH steps.
  destruct (reserved_split _ _ _ _ held apart) as [held1 apart2].
  inversion steps; subst.
  - (* Let *)
    edestruct IH as [W' N1' ? ? held']; eauto.
    destruct (reserved_join _ _ _ _ held' apart2).
    apply After with W' (N1' ∪ N2); eauto using T_Let, weaken.
  - (* LetVal *)
    apply val_inversion in first as [j ?].
    apply same_world with N2; eauto using substitute. apply (reserved_fewer _ _ _ _ held); sets.
  - (* LetOp *)
    pose proof (call_inversion _ _ _ _ _ _ _ _ _ _ first held1) as call.
    inversion call as [? w N1' ? listed ? ? linear held']; subst.
    destruct (reserved_join _ _ _ _ held' apart2).
    apply same_world with (N1' ∪ N2); auto. eapply T_Op; eauto using T_Inst.
    + eapply T_Let; eauto using weaken.
    + intros [n o'] [-> ->]; auto.
    + destruct linear, uncaptured as [|[pure|]]; auto.
      * left; intros n [|]; auto.
      * destruct (pure _ listed).
Qed.

Lemma with_preservation W K m σ σ' h c c' C D N :
  handler_form W C D h ->
  W ;; · ⊢[Nested] c : C ▷ N ->
  store_typing W σ -> reserved W N K ->
  (forall c', ⟨σ, c⟩ ⇝ ⟨σ', c'⟩ -> typed_after W K Nested σ' c' C) ->
  ⟨σ, With h c⟩ ⇝ ⟨σ', c'⟩ -> typed_after W K m σ' c' D.
Proof.
  intros [x cv ocs D' Δ value typed outgoing | h' x cf D'] handled store held IH steps;
    inversion steps; subst.
  - (* Handle *)
    edestruct IH as [W' N' larger]; eauto. apply After with W' N'; auto.
    apply T_SubComp with m D' N'; auto.
    apply handle_typed with C Δ; eauto using weaken. eapply (weakening W W'); eauto.
  - (* HandleVal *)
    apply val_inversion in handled as [j ?].
    apply same_world with ∅; eauto using reserved_none, T_SubComp, substitute.
  - (* HandleOp: the mode is nested, so the continuation holds no name. *)
    pose proof (call_inversion _ _ _ _ _ _ _ _ _ _ handled held) as call.
    inversion call as [? w N' ? ? ? ? [?|[=]]]; subst.
    apply same_world with ∅; eauto using reserved_none. apply T_SubComp with Nested D' ∅; auto.
    eapply dispatch_typed; eauto.
    + apply T_Fun; intros _; cbn. eapply handle_typed; eauto using T_SubComp.
    + intros; now apply outgoing.
  - (* Finally *)
    apply same_world with (N ∪ ∅); auto; [apply (reserved_fewer _ _ _ _ held); sets|].
    apply T_Let with D'; eauto using T_SubComp; [|easy].
    now apply T_With with (C := fun _ => C) (D := fun _ => D') (i := tt).
Qed.

Theorem comp_preservation W m c C N :
  W ;; · ⊢[m] c : C ▷ N ->
  forall K σ σ' c', store_typing W σ -> reserved W N K -> ⟨σ, c⟩ ⇝ ⟨σ', c'⟩ ->
  typed_after W K m σ' c' C.
Proof.
  remember · as Γ eqn:closed; induction 1; subst; intros K σ σ' c' store held steps.
  - (* IfThenElse *)
    inversion steps; subst; eauto using same_world.
  - (* Match *)
    apply canonical_forms in H as [-> | (? & -> & ?)];
      inversion steps; subst; eauto using same_world, substitute.
  - (* MatchPair *)
    apply canonical_forms in H as (? & ? & -> & ? & ?).
    inversion steps; subst; eauto using same_world, substitute.
  - (* MatchSum *)
    apply canonical_forms in H as (? & [[-> ?] | [-> ?]]);
      inversion steps; subst; eauto using same_world, substitute.
  - (* Absurd *)
    inversion steps.
  - (* App *)
    apply canonical_forms in H as (? & ? & -> & ?).
    inversion steps; subst; eauto using same_world, substitute.
  - (* Val *)
    inversion steps.
  - (* Op *)
    inversion steps.
  - (* Let *)
    eapply let_preservation; eauto.
  - (* LetVal *)
    inversion steps; subst; [easy | eauto using same_world, substitute_poly].
  - (* LetRec *)
    inversion steps; subst; eauto using same_world, substitute_poly, unfold_typed.
  - (* With *)
    eapply with_preservation; eauto. apply (canonical_forms _ _ _ H).
  - (* Resource *)
    inversion steps; subst. set (w := Entry n Σ S).
    destruct (store_allocate W σ w (Resource e rcs)) as [? found]; try easy.
    { refine (unspent _ _ _ held n _); now left. }
    apply After with (W ++ [w]) ∅; auto using extends_app, spend.
    apply T_Val with tt. apply (T_Inst _ _ _ _ found).
  - (* Fresh *)
    destruct (reserve_fresh _ _ _ s taken held) as (n & ? & ? & ?); eauto.
  - (* SubComp *)
    edestruct IHcomp_typing as [W' N0]; eauto using reserved_fewer.
    apply After with W' N0; eauto using T_SubComp.
Qed.

(** * Configurations *)

Theorem preservation W P g g' :
  config_typing W P g -> g ⟶ g' -> exists W', extends W W' /\ config_typing W' P g'.
Proof.
  intros [σ c pending C N K store typed waits held] steps; inversion steps; subst.
  - (* Step *)
    edestruct comp_preservation as [W' N']; eauto.
    exists W'; eauto using T_Config, weaken_pending.
  - (* Ask: the continuation keeps its names while it waits. *)
    pose proof (call_inversion _ _ _ _ _ _ _ _ _ _ typed held) as call.
    inversion call as [? w N' found ? ? ? _ held']; subst.
    destruct (store_lookup _ _ _ _ store found) as (r' & ? & [? case _]).
    replace r' with r in * by congruence.
    exists W; split; auto. eapply T_Config with (N := ∅) (K := N' ∪ K); auto.
    + eapply (T_App _ _ _ _ _ _ tt (case o f ltac:(assumption))); cbn; auto using T_Pair.
    + eapply T_Waiting; eauto using one_holder.
    + apply (reserved_within _ _ _ _ _ held'); [now intros n [[]|] | easy].
  - (* Answer *)
    inversion waits as [|? w o ? ? ? C' N' K']; subst.
    apply val_inversion in typed as [_ (? & ? & [= <- <-] & ? & ?)%canonical_forms].
    exists W; split; auto. apply T_Config with C' N' K'; eauto using store_update, substitute.
    apply (reserved_within _ _ _ _ _ held); auto. now right.
Qed.
