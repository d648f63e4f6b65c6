(** What a type says of a closed value or a result, whatever subsumptions led to it. *)

From Eff Require Export Substitution Reservation.

(** [h] takes a [C] to a [D]. *)
Inductive handler_form (W : world) (C D : dirty) : expr -> Prop :=
| Form_Hand x cv ocs D' Δ :
    (forall j, W ;; · ,, x : result C j ⊢[Nested] cv : D' ▷ ∅) ->
    W ;; · ⊩ ocs : D' handles Δ ->
    dirt_of C ∖ Δ ⊆ dirt_of D' ->
    D' ≤ᵈ D ->
    handler_form W C D (Handler x cv ocs)
| Form_Finally h x c D' :
    W ;; · ⊢ h : C ==> D' ->
    (forall j, W ;; · ,, x : result D' j ⊢[Nested] c : D ▷ ∅) ->
    dirt_of D' ⊆ dirt_of D ->
    handler_form W C D (Finally h x c).

Definition canonical (W : world) (e : expr) (A : ty) : Prop :=
  match A with
  | TUnit => e = Unit
  | TBool => e = Tru \/ e = Fls
  | TNat => e = Zero \/ exists e', e = Succ e' /\ W ;; · ⊢ e' : TNat
  | TEmpty => False
  | TProd A B => exists e1 e2, e = Pair e1 e2 /\ W ;; · ⊢ e1 : A /\ W ;; · ⊢ e2 : B
  | TSum A B => exists e', e = Inl e' /\ W ;; · ⊢ e' : A \/ e = Inr e' /\ W ;; · ⊢ e' : B
  | TInst R caller handler =>
      exists ι w, e = Inst ι /\ nth_error W ι = Some w /\ R (name_of w) /\
                  signature_of w ≤ˢ caller /\ handler ≤ˢ signature_of w
  | TFun F =>
      exists x c, e = Fun x c /\
                  forall i, W ;; · ,, x : dom (F i) ⊢[mode_of (F i)] c : cod (F i) ▷ spends (F i)
  | THandler C D => forall i, handler_form W (C i) (D i) e
  end.

Lemma instantiate_handler W Γ h I (C D : I -> dirty) i C' D' :
  W ;; Γ ⊢ h : THandler C D -> C' ≤ᵈ C i -> D i ≤ᵈ D' -> W ;; Γ ⊢ h : C' ==> D'.
Proof. intros typed ? ?; apply (T_SubExpr _ _ _ _ _ typed), sub_fold; now exists i. Qed.

Lemma handler_form_sub W C D C' D' h :
  handler_form W C D h -> C' ≤ᵈ C -> D ≤ᵈ D' -> handler_form W C' D' h.
Proof.
  intros [x cv ocs D0 Δ | h' x c D0] subC subD.
  - destruct subC as [results ?]. apply Form_Hand with D0 Δ; eauto using sub_dirty_trans.
    + intros j; destruct (results j); eauto using narrow.
    + intros o [? ?]; unfold subset, minus in *; auto.
  - apply Form_Finally with D0; eauto using T_SubComp.
    + now apply (instantiate_handler _ _ _ _ _ _ tt _ _ H).
    + destruct subD; eauto using subset_trans.
Qed.

Lemma canonical_sub W e A A' : canonical W e A -> A ≤ A' -> canonical W e A'.
Proof.
  intros form le%sub_unfold. destruct A, A'; try contradiction; cbn in *; auto.
  - destruct le, form as (? & ? & ? & ? & ?); eauto 7 using T_SubExpr.
  - destruct le, form as (? & [[? ?]|[? ?]]); eauto using T_SubExpr.
  - destruct le as (? & ? & ?), form as (ι & w & ? & ? & ? & ? & ?).
    exists ι, w; intuition eauto using sub_signature_trans.
  - destruct form as (x & c & ? & body). exists x, c; split; auto.
    intros i'; destruct (le i') as (i & ? & ? & ? & ?); eauto using narrow, T_SubComp.
  - intros i'; destruct (le i') as (i & ? & ?); eauto using handler_form_sub.
Qed.

Lemma canonical_forms W e A : W ;; · ⊢ e : A -> canonical W e A.
Proof.
  remember · as Γ eqn:closed; induction 1; subst; cbn; eauto 8 using canonical_sub, Form_Hand.
  - (* Var *) contradiction.
  - (* Inst *) exists ι, w; unfold singleton; auto 6.
  - (* Finally *) intros i; apply Form_Finally with (D i); eauto using instantiate_handler.
Qed.

(** A function keeps its type when its body is replaced by one with the same types. *)
Lemma replace_body W Γ Γ' x c c' A :
  W ;; Γ ⊢ Fun x c : A ->
  (forall B m C N, W ;; Γ ,, x : B ⊢[m] c : C ▷ N -> W ;; Γ' ,, x : B ⊢[m] c' : C ▷ N) ->
  W ;; Γ' ⊢ Fun x c' : A.
Proof.
  remember (Fun x c) as e eqn:shape; induction 1; inversion shape; subst;
    eauto using T_Fun, T_SubExpr.
Qed.

Lemma val_inversion W m e C N : W ;; · ⊢[m] Val e : C ▷ N -> exists j, W ;; · ⊢ e : result C j.
Proof.
  remember · as Γ eqn:closed; remember (Val e) as c eqn:shape.
  induction 1; inversion shape; subst; eauto.
  - (* Fresh *)
    destruct (site_inexhaustible s taken) as (n & ? & ?); eauto.
  - (* SubComp *)
    destruct IHcomp_typing as [j ?], H0 as [results _]; auto.
    destruct (results j); eauto using T_SubExpr.
Qed.

(** A call is in the dirt and follows its instance's true signature. Its continuation holds reserved
    names only in top mode. *)
Inductive call_form W m C K o e y c : expr -> Prop :=
| Form_Call ι w N :
    nth_error W ι = Some w ->
    dirt_of C (name_of w, o) ->
    W ;; · ⊢ e : param (signature_of w) o ->
    W ;; · ,, y : answer (signature_of w) o ⊢[m] c : C ▷ N ->
    N ⊆ ∅ \/ m = Top ->
    reserved W N K ->
    call_form W m C K o e y c (Inst ι).

Lemma call_inversion W m e1 o e2 y c C N K :
  W ;; · ⊢[m] Call e1 o e2 y c : C ▷ N -> reserved W N K -> call_form W m C K o e2 y c e1.
Proof.
  remember · as Γ eqn:closed; remember (Call e1 o e2 y c) as c0 eqn:shape.
  induction 1; inversion shape; subst; intros held.
  - (* Op *)
    apply canonical_forms in H as (ι & w & -> & ? & ? & view & _). destruct (view o).
    apply Form_Call with w N; eauto using T_SubExpr, narrow. now apply H2.
  - (* Fresh *)
    destruct (reserve_fresh _ _ _ s taken held) as (n & ? & ? & ?); eauto.
  - (* SubComp *)
    destruct IHcomp_typing as [ι w N0]; eauto using reserved_fewer.
    apply Form_Call with w N0; eauto using T_SubComp; [now apply H0 | intuition].
Qed.
