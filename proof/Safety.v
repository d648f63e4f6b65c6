(** Safety: a well-typed program never gets stuck, and never meets an unhandled operation. *)

From Eff Require Export Progress Preservation.

Lemma reachable_typed c P g : program c P -> start c ⟶* g -> exists W, config_typing W P g.
Proof.
  intros typed%start_typed steps; revert typed; generalize (@nil entry).
  induction steps; intros W typed; eauto.
  edestruct preservation as (W' & _ & ?); eauto.
Qed.

Theorem safety c P g : program c P -> start c ⟶* g -> finished g \/ exists g', g ⟶ g'.
Proof. intros; edestruct reachable_typed; eauto using progress. Qed.

Corollary never_stuck c P g : program c P -> start c ⟶* g -> ~ stuck g.
Proof.
  intros ? ? [running blocked]. edestruct safety as [|[g' ?]]; eauto. now apply (blocked g').
Qed.

Lemma unhandled_stuck o g : unhandled o g -> stuck g.
Proof.
  intros [σ ι e y c pending unanswered]; split.
  - now intros (? & ? & ?).
  - intros g' steps; inversion steps; subst; [easy|]. rewrite unanswered in *; easy.
Qed.

Corollary never_unhandled c P g o : program c P -> start c ⟶* g -> ~ unhandled o g.
Proof. intros typed steps ?%unhandled_stuck. now apply (never_stuck _ _ _ typed steps). Qed.

Corollary result_typed c P σ e :
  program c P -> start c ⟶* Config σ (Val e) [] ->
  exists W j, store_typing W σ /\ W ;; · ⊢ e : result P j.
Proof.
  intros typed steps. destruct (reachable_typed _ _ _ typed steps) as [W final].
  inversion final as [? ? ? ? ? ? ? value waits]; subst. inversion waits; subst.
  apply val_inversion in value as [j ?]; eauto.
Qed.
