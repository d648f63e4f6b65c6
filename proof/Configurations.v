(** Well-typed stores and configurations. *)

From Eff Require Export Semantics Inversion.

Record resource_typing (W : world) (w : entry) (r : resource) : Prop := {
  state_typed : W ;; · ⊢ state r : state_type w;
  cases_typed o f :
    case_for o (resource_cases r) = Some f ->
    W ;; · ⊢ f : resource_case (signature_of w) (state_type w) o;
  cases_present o : ★ (name_of w, o) -> case_for o (resource_cases r) <> None
}.

Record store_typing (W : world) (σ : store) : Prop := {
  names_distinct : NoDup (map name_of W);
  resources_typed : Forall2 (resource_typing W) W σ
}.

(** The waiting calls take a [C] to the program's type [P], and hold the names [K]. *)
Inductive pending_typing (W : world) (P : dirty) : list waiting -> dirty -> set name -> Prop :=
| T_Done :
    dirt_of P ⊆ ★ ->
    pending_typing W P [] P ∅
| T_Waiting ι w o y c pending C N K :
    nth_error W ι = Some w ->
    W ;; · ,, y : answer (signature_of w) o ⊢[Top] c : C ▷ N ->
    pending_typing W P pending C K ->
    disjoint N K ->
    pending_typing W P (Waiting ι y c :: pending)
      (TProd (answer (signature_of w) o) (state_type w) ! ★) (N ∪ K).

Inductive config_typing (W : world) (P : dirty) : config -> Prop :=
| T_Config σ c pending C N K :
    store_typing W σ ->
    W ;; · ⊢[Top] c : C ▷ N ->
    pending_typing W P pending C K ->
    reserved W N K ->
    config_typing W P (Config σ c pending).

Lemma start_typed c P : program c P -> config_typing [] P (start c).
Proof.
  intros (N & ? & [l ?] & ?). apply T_Config with P N ∅; repeat constructor; auto.
  - exists l; sets.
  - sets.
  - easy.
Qed.

(** * Waiting calls *)

Lemma pending_dirt W P pending C K : pending_typing W P pending C K -> dirt_of C ⊆ ★.
Proof. now destruct 1. Qed.

Lemma weaken_pending W W' P pending C K :
  pending_typing W P pending C K -> extends W W' -> pending_typing W' P pending C K.
Proof. induction 1; eauto using pending_typing, weaken. Qed.

(** * Stores *)

Lemma one_instance_per_name W σ ι ι' w w' :
  store_typing W σ -> nth_error W ι = Some w -> nth_error W ι' = Some w' ->
  name_of w = name_of w' -> ι = ι'.
Proof.
  intros [distinct _] H%(map_nth_error name_of) H'%(map_nth_error name_of) same.
  apply (proj1 (NoDup_nth_error _) distinct); [apply nth_error_Some|]; congruence.
Qed.

Lemma store_lookup W σ ι w :
  store_typing W σ -> nth_error W ι = Some w ->
  exists r, nth_error σ ι = Some r /\ resource_typing W w r.
Proof.
  intros [_ typed]; revert typed ι. generalize (resource_typing W) as ok.
  induction 1; intros [|ι]; cbn; try easy; auto. intros [= <-]; eauto.
Qed.

Lemma store_update W σ ι w s :
  store_typing W σ -> nth_error W ι = Some w -> W ;; · ⊢ s : state_type w ->
  store_typing W (set_state σ ι s).
Proof.
  intros [? typed] found ?; split; auto.
  enough (forall ws, Forall2 (resource_typing W) ws σ -> forall ι, nth_error ws ι = Some w ->
                     Forall2 (resource_typing W) ws (set_state σ ι s)) by auto.
  clear found typed. induction 1 as [|? ? ? ? [? ? ?]]; intros [|ι']; cbn; try easy.
  - intros [= ->]; now repeat constructor.
  - constructor; [split|]; auto.
Qed.

Lemma extends_app W W' : extends W (W ++ W').
Proof. intros ι w H; rewrite nth_error_app1; auto. apply nth_error_Some; congruence. Qed.

Lemma store_allocate W σ w r :
  store_typing W σ -> ~ in_use W (name_of w) -> resource_typing W w r ->
  store_typing (W ++ [w]) (σ ++ [r]) /\ nth_error (W ++ [w]) (List.length σ) = Some w.
Proof.
  intros [? typed] ? ?.
  assert (grows : forall ws rs, Forall2 (resource_typing W) ws rs ->
                                Forall2 (resource_typing (W ++ [w])) ws rs).
  { induction 1 as [|? ? ? ? [? ? ?]]; repeat constructor; eauto using weaken_expr, extends_app. }
  repeat split.
  - rewrite map_app. apply (NoDup_Add (Add_app _ _ [])). now rewrite app_nil_r.
  - auto using Forall2_app.
  - revert typed; generalize (resource_typing W); clear. induction 1; auto.
Qed.
