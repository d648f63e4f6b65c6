(** The typing rules: Figure 1 of the paper, with polymorphism, [new] and reserved names.

      W ;; Γ ⊢ e : A                  the expression [e] has type [A]
      W ;; Γ ⊩ ocs : D handles Δ      the cases give a [D], and are sure to handle [Δ]
      W ;; Γ ⊢[m] c : C ▷ N           in mode [m], [c] has type [C] and may spend the names [N]

    Only [T_Inst] reads the world [W], which is empty for a source program. *)

From Eff Require Export Subtyping.

(** A variable has a set of types, and may be used at each of them. *)
Definition context := var -> set ty.

Definition nothing : context := fun _ => ∅.

Definition extend (Γ : context) (x : var) (As : set ty) : context :=
  fun y => if String.eqb x y then As else Γ y.

Notation "·" := nothing.
Notation "Γ ,, x :∈ As" := (extend Γ x As) (at level 61, x at next level, left associativity).
Notation "Γ ,, x : A" := (extend Γ x ⦃A⦄) (at level 61, x at next level, left associativity).

Reserved Notation "W ;; Γ ⊢ e : A" (at level 70, Γ at next level, e at next level).
Reserved Notation "W ;; Γ ⊩ ocs : D 'handles' Δ"
  (at level 70, Γ at next level, ocs at next level, D at next level).
Reserved Notation "W ;; Γ ⊢[ m ] c : C ▷ N"
  (at level 70, Γ at next level, c at next level, C at next level).

Inductive expr_typing (W : world) : context -> expr -> ty -> Prop :=
| T_Var (Γ : context) x A :
    Γ x A ->
    W ;; Γ ⊢ Var x : A

| T_Unit Γ : W ;; Γ ⊢ Unit : TUnit
| T_True Γ : W ;; Γ ⊢ Tru : TBool
| T_False Γ : W ;; Γ ⊢ Fls : TBool
| T_Zero Γ : W ;; Γ ⊢ Zero : TNat

| T_Succ Γ e :
    W ;; Γ ⊢ e : TNat ->
    W ;; Γ ⊢ Succ e : TNat

| T_Pair Γ e1 e2 A B :
    W ;; Γ ⊢ e1 : A ->
    W ;; Γ ⊢ e2 : B ->
    W ;; Γ ⊢ Pair e1 e2 : TProd A B

| T_Inl Γ e A B :
    W ;; Γ ⊢ e : A ->
    W ;; Γ ⊢ Inl e : TSum A B

| T_Inr Γ e A B :
    W ;; Γ ⊢ e : B ->
    W ;; Γ ⊢ Inr e : TSum A B

| T_Fun Γ x c I (F : I -> arrow) :
    (forall i, W ;; Γ ,, x : dom (F i) ⊢[mode_of (F i)] c : cod (F i) ▷ spends (F i)) ->
    W ;; Γ ⊢ Fun x c : TFun F

| T_Inst Γ ι w :
    nth_error W ι = Some w ->
    W ;; Γ ⊢ Inst ι : TInst ⦃name_of w⦄ (signature_of w) (signature_of w)

| T_Hand Γ x cv ocs I (C D : I -> dirty) (Δ : I -> dirt) :
    (forall i j, W ;; Γ ,, x : result (C i) j ⊢[Nested] cv : D i ▷ ∅) ->
    (forall i, W ;; Γ ⊩ ocs : D i handles Δ i) ->
    (forall i, dirt_of (C i) ∖ Δ i ⊆ dirt_of (D i)) ->
    W ;; Γ ⊢ Handler x cv ocs : THandler C D

| T_Finally Γ h x c I (C D D' : I -> dirty) :
    W ;; Γ ⊢ h : THandler C D ->
    (forall i j, W ;; Γ ,, x : result (D i) j ⊢[Nested] c : D' i ▷ ∅) ->
    (forall i, dirt_of (D i) ⊆ dirt_of (D' i)) ->
    W ;; Γ ⊢ Finally h x c : THandler C D'

| T_SubExpr Γ e A A' :
    W ;; Γ ⊢ e : A ->
    A ≤ A' ->
    W ;; Γ ⊢ e : A'

with cases_typing (W : world) : context -> cases -> dirty -> dirt -> Prop :=
| T_OpCases_Nil Γ D :
    W ;; Γ ⊩ NoCases : D handles ∅

| T_OpCases_Cons Γ e o x k c ocs R caller handler D Δ Δ' :
    W ;; Γ ⊢ e : TInst R caller handler ->
    W ;; Γ ,, x : param handler o ,, k : answer handler o --> D ⊢[Nested] c : D ▷ ∅ ->
    W ;; Γ ⊩ ocs : D handles Δ' ->
    Δ ⊆ Δ' ∪ removes R o ->
    W ;; Γ ⊩ OpCase e o x k c ocs : D handles Δ

with comp_typing (W : world) : context -> mode -> comp -> dirty -> set name -> Prop :=
| T_IfThenElse Γ m e c1 c2 C N :
    W ;; Γ ⊢ e : TBool ->
    W ;; Γ ⊢[m] c1 : C ▷ N ->
    W ;; Γ ⊢[m] c2 : C ▷ N ->
    W ;; Γ ⊢[m] If e c1 c2 : C ▷ N

| T_Match Γ m e c1 x c2 C N :
    W ;; Γ ⊢ e : TNat ->
    W ;; Γ ⊢[m] c1 : C ▷ N ->
    W ;; Γ ,, x : TNat ⊢[m] c2 : C ▷ N ->
    W ;; Γ ⊢[m] Match e c1 x c2 : C ▷ N

| T_MatchPair Γ m e x y c A B C N :
    W ;; Γ ⊢ e : TProd A B ->
    W ;; Γ ,, x : A ,, y : B ⊢[m] c : C ▷ N ->
    W ;; Γ ⊢[m] MatchPair e x y c : C ▷ N

| T_MatchSum Γ m e x c1 y c2 A B C N :
    W ;; Γ ⊢ e : TSum A B ->
    W ;; Γ ,, x : A ⊢[m] c1 : C ▷ N ->
    W ;; Γ ,, y : B ⊢[m] c2 : C ▷ N ->
    W ;; Γ ⊢[m] MatchSum e x c1 y c2 : C ▷ N

| T_Absurd Γ m e C N :
    W ;; Γ ⊢ e : TEmpty ->
    W ;; Γ ⊢[m] Absurd e : C ▷ N

| T_App Γ e1 e2 I (F : I -> arrow) i :
    W ;; Γ ⊢ e1 : TFun F ->
    W ;; Γ ⊢ e2 : dom (F i) ->
    W ;; Γ ⊢[mode_of (F i)] App e1 e2 : cod (F i) ▷ spends (F i)

| T_Val Γ m e (C : dirty) j N :
    W ;; Γ ⊢ e : result C j ->
    W ;; Γ ⊢[m] Val e : C ▷ N

(* A handler may resume a continuation twice, so none that it can capture holds a reserved name.
   That is the last premise here and in [T_Let]. *)
| T_Op Γ m e1 o e2 y c R caller handler C N :
    W ;; Γ ⊢ e1 : TInst R caller handler ->
    W ;; Γ ⊢ e2 : param caller o ->
    W ;; Γ ,, y : answer caller o ⊢[m] c : C ▷ N ->
    R # o ⊆ dirt_of C ->
    N ⊆ ∅ \/ m = Top ->
    W ;; Γ ⊢[m] Call e1 o e2 y c : C ▷ N

| T_Let Γ m x c1 c2 C1 C N1 N2 :
    W ;; Γ ⊢[m] c1 : C1 ▷ N1 ->
    (forall j, W ;; Γ ,, x : result C1 j ⊢[m] c2 : C ▷ N2) ->
    dirt_of C1 ⊆ dirt_of C ->
    disjoint N1 N2 ->
    N2 ⊆ ∅ \/ dirt_of C1 ⊆ ∅ \/ m = Top ->
    W ;; Γ ⊢[m] Let x c1 c2 : C ▷ N1 ∪ N2

| T_LetVal Γ m x e c (As : set ty) C N :
    (forall A, As A -> W ;; Γ ⊢ e : A) ->
    W ;; Γ ,, x :∈ As ⊢[m] c : C ▷ N ->
    W ;; Γ ⊢[m] Let x (Val e) c : C ▷ N

| T_LetRec Γ m f x c1 c2 (As : set ty) C N :
    f <> x ->
    (forall A, As A -> W ;; Γ ,, f :∈ As ⊢ Fun x c1 : A) ->
    W ;; Γ ,, f :∈ As ⊢[m] c2 : C ▷ N ->
    W ;; Γ ⊢[m] LetRec f x c1 c2 : C ▷ N

| T_With Γ m e c I (C D : I -> dirty) i N :
    W ;; Γ ⊢ e : THandler C D ->
    W ;; Γ ⊢[Nested] c : C i ▷ N ->
    W ;; Γ ⊢[m] With e c : D i ▷ N

| T_Resource Γ m e rcs n Σ S :
    W ;; Γ ⊢ e : S ->
    (forall o f, case_for o rcs = Some f -> W ;; Γ ⊢ f : resource_case Σ S o) ->
    (forall o, ★ (n, o) -> case_for o rcs <> None) ->
    W ;; Γ ⊢[m] NewResource e rcs : TInst ⦃n⦄ Σ Σ ! ∅ ▷ ⦃n⦄

(* [C] and [N] are chosen before [n], so neither depends on it. *)
| T_Fresh Γ m c C N s (taken : list name) :
    (forall n, family s n -> ~ In n taken -> W ;; Γ ⊢[m] c : C ▷ N ∪ ⦃n⦄) ->
    W ;; Γ ⊢[m] c : C ▷ N

| T_SubComp Γ m m' c C C' N N' :
    W ;; Γ ⊢[m] c : C ▷ N ->
    C ≤ᵈ C' ->
    N ⊆ N' ->
    m ⊑ m' ->
    W ;; Γ ⊢[m'] c : C' ▷ N'

where "W ;; Γ ⊢ e : A" := (expr_typing W Γ e A)
and "W ;; Γ ⊩ ocs : D 'handles' Δ" := (cases_typing W Γ ocs D Δ)
and "W ;; Γ ⊢[ m ] c : C ▷ N" := (comp_typing W Γ m c C N).

(** A program may reserve finitely many names, and leave to the top what resources answer. *)
Definition program (c : comp) (C : dirty) :=
  exists N, [] ;; · ⊢[Top] c : C ▷ N /\ finite N /\ dirt_of C ⊆ ★.

Scheme expr_typing_mutual := Minimality for expr_typing Sort Prop
  with cases_typing_mutual := Minimality for cases_typing Sort Prop
  with comp_typing_mutual := Minimality for comp_typing Sort Prop.

Combined Scheme typing_mutual from expr_typing_mutual, cases_typing_mutual, comp_typing_mutual.
