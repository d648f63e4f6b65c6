(** Progress: a well-typed configuration has finished or takes a step. *)

From Eff Require Export Configurations.

Inductive unstuck (σ : store) : comp -> Prop :=
| Returns e : unstuck σ (Val e)
| Calls ι o e y c : unstuck σ (Call (Inst ι) o e y c)
| Steps c σ' c' : ⟨σ, c⟩ ⇝ ⟨σ', c'⟩ -> unstuck σ c.

Lemma dispatch_defined W ocs D Δ ι o e κ :
  W ;; · ⊩ ocs : D handles Δ -> exists c, dispatch ocs ι o e κ = Some c.
Proof.
  remember · as Γ eqn:closed; induction 1; subst; cbn; eauto.
  apply canonical_forms in H as (ι' & _ & -> & _). destruct (_ && _)%bool; eauto.
Qed.

(** The paper's progress theorem. That the call is in the dirt is [call_inversion]. *)
Theorem comp_progress W σ m c C N : W ;; · ⊢[m] c : C ▷ N -> unstuck σ c.
Proof.
  remember · as Γ eqn:closed; induction 1; subst; eauto using unstuck, step.
  - (* IfThenElse *)
    apply canonical_forms in H as [-> | ->]; eauto using Steps, step.
  - (* Match *)
    apply canonical_forms in H as [-> | (? & -> & _)]; eauto using Steps, step.
  - (* MatchPair *)
    apply canonical_forms in H as (? & ? & -> & _); eauto using Steps, step.
  - (* MatchSum *)
    apply canonical_forms in H as (? & [[-> _] | [-> _]]); eauto using Steps, step.
  - (* Absurd *)
    apply canonical_forms in H as [].
  - (* App *)
    apply canonical_forms in H as (? & ? & -> & _); eauto using Steps, step.
  - (* Op *)
    apply canonical_forms in H as (? & _ & -> & _); apply Calls.
  - (* Let *)
    destruct IHcomp_typing; eauto using Steps, step.
  - (* With *)
    destruct (canonical_forms _ _ _ H i) as [x cv ocs D' Δ _ typed|]; eauto using Steps, step.
    destruct IHcomp_typing as [|ι o e y c|]; eauto using Steps, step.
    destruct (dispatch_defined _ _ _ _ ι o e (Fun y (With (Handler x cv ocs) c)) typed).
    eauto using Steps, step.
  - (* Fresh *)
    destruct (site_inexhaustible s taken) as (n & ? & ?); eauto.
Qed.

Theorem progress W P g : config_typing W P g -> finished g \/ exists g', g ⟶ g'.
Proof.
  intros [σ c pending C N K store typed waits held].
  destruct (comp_progress _ σ _ _ _ _ typed) as [e | ι o e y c | ]; eauto using top_step.
  - (* A value is the program's, or that of a resource's case. *)
    destruct waits; [left; now exists σ, e|].
    apply val_inversion in typed as [_ (? & ? & -> & _)%canonical_forms]; eauto using top_step.
  - (* A call is in ★, so its resource has a case. *)
    pose proof (call_inversion _ _ _ _ _ _ _ _ _ _ typed held) as call.
    inversion call as [? w ? found listed]; subst.
    destruct (store_lookup _ _ _ _ store found) as (r & ? & [_ _ present]).
    destruct (case_for o (resource_cases r)) eqn:case; eauto using top_step.
    now apply (pending_dirt _ _ _ _ _ waits), present in listed.
Qed.
