(** The theorems are not vacuous: useful programs have types and run, others do get stuck, and the
    side condition of [T_Let] cannot be dropped. *)

From Eff Require Import Derived Safety.

(** Strings stand for variables. *)
Local Open Scope string_scope.
Local Coercion Var : var >-> expr.
Local Definition var_of_string (x : string) : var := x.
Local Coercion var_of_string : string >-> var.

Notation "'let!' x := c1 'in' c2" := (Let x c1 c2) (at level 200, x at level 0, c2 at level 200).

Definition returns (c : comp) (e : expr) := exists σ, start c ⟶* Config σ (Val e) [].

Definition escapes (c : comp) (o : op) := exists g, start c ⟶* g /\ unhandled o g.

Ltac reduce := solve [econstructor; (reflexivity || reduce)].
Ltac run := cbv; repeat (eapply Relation_Operators.rt1n_trans; [reduce | cbv]); apply rt1n_refl.
Ltac var := apply T_Var; solve [reflexivity | assumption].

#[local] Hint Extern 1 (_ ⊆ _) => apply empty_subset : core.

Lemma escapes_untypable c o : escapes c o -> forall P, ~ program c P.
Proof. intros (g & steps & ?) P typed. now apply (never_unhandled c P g o). Qed.

(** * Coins *)

Definition coins := Site 0 [].
Definition coin_signature := Signature (fun _ => TUnit) (fun _ => TBool).
Definition coin R := TInst R coin_signature coin_signature.

Definition toss e := Perform e "toss" Unit.

(** [handler e#toss _ k -> k true] *)
Definition heads e := Handler "x" (Val "x") (OpCase e "toss" "_" "k" (App "k" Tru) NoCases).

Lemma toss_typed Γ m e R Δ :
  [] ;; Γ ⊢ e : coin R -> R # "toss" ⊆ Δ -> [] ;; Γ ⊢[m] toss e : TBool ! Δ ▷ ∅.
Proof. intros typed; apply (T_Perform _ _ _ _ "toss" _ _ _ _ _ typed), T_Unit. Qed.

Lemma heads_typed Γ m e c n A Δ :
  [] ;; Γ ⊢ e : coin ⦃n⦄ ->
  [] ;; Γ ⊢[Nested] c : A ! Δ ∪ ⦃n⦄ # "toss" ▷ ∅ ->
  [] ;; Γ ⊢[m] With (heads e) c : A ! Δ ▷ ∅.
Proof.
  intros instance.
  apply T_With with (C := fun _ => A ! Δ ∪ ⦃n⦄ # "toss") (D := fun _ => A ! Δ) (i := tt).
  apply T_Hand with (Δ := fun _ => ∅ ∪ removes ⦃n⦄ "toss"); intro.
  - intro; apply T_Return; var.
  - eapply T_OpCases_Cons; eauto using T_OpCases_Nil.
    eapply T_Apply with (i := tt); [var | apply T_True | ..]; auto.
  - intros [n' o] [[|[-> ->]] missed]; auto. destruct missed; now right.
Qed.

(** [let x = a#toss () in let y = b#toss () in (x, y)] *)
Definition toss_both := let! "x" := toss "a" in let! "y" := toss "b" in Val (Pair "x" "y").

Lemma toss_both_typed (Γ : context) α β Δ :
  Γ "a" (coin α) -> Γ "b" (coin β) ->
  [] ;; Γ ⊢[Nested] toss_both : TProd TBool TBool ! Δ ∪ α # "toss" ∪ β # "toss" ▷ ∅.
Proof.
  intros. eapply T_LetLast; [apply toss_typed with (R := α) | intros j | apply subset_refl];
    [var | now left; right |].
  eapply T_LetLast; [apply toss_typed with (R := β) | intros j' | apply subset_refl];
    [var | now right |].
  apply T_Return, T_Pair; var.
Qed.

(** * A local instance, at rank 2

    [with_coin : ∀δ. (∀α. coin^α -> A ! δ ∪ α#toss) -> A ! δ] *)

Definition with_coin := Fun "body" (let! "c" := New in With (heads "c") (App "body" "c")).

Definition body_type A δ := TFun (fun α => Arrow (coin α) (A ! δ ∪ α # "toss") ∅ Nested).
Definition with_coin_type A := TFun (fun δ => Arrow (body_type A δ) (A ! δ) ∅ Nested).

Example with_coin_typed Γ A : [] ;; Γ ⊢ with_coin : with_coin_type A.
Proof.
  apply T_Fun; intros δ; cbn. apply T_Local with coins; intros n site.
  apply T_LetLast with (coin ⦃n⦄ ! ∅); auto.
  - apply T_New; now rewrite site.
  - intro. apply heads_typed with n; [var|].
    eapply T_Apply with (i := ⦃n⦄); [var | var | ..]; auto.
Qed.

Definition inside_itself :=
  let! "with_coin" := Val with_coin in
  App "with_coin" (Fun "a" (App "with_coin" (Fun "b" toss_both))).

Example inside_itself_typed : program inside_itself (TProd TBool TBool ! ∅).
Proof.
  exists ∅; repeat split; [|now exists [] | easy].
  apply T_LetVal with ⦃with_coin_type (TProd TBool TBool)⦄; [intros ? ->; apply with_coin_typed|].
  eapply T_Apply with (i := ∅ : dirt); [var | | auto ..]. apply T_Fun; intros α; cbn.
  eapply T_Apply with (i := ∅ ∪ α # "toss" : dirt); [var | | auto ..]. apply T_Fun; intros β; cbn.
  now apply toss_both_typed.
Qed.

Example inside_itself_runs : returns inside_itself (Pair Tru Tru).
Proof. eexists; run. Qed.

(** A closure takes its coin out of one [with_coin], and is called under another. *)
Definition smuggled :=
  let! "later" := App with_coin (Fun "a" (Val (Fun "_" (toss "a")))) in
  App with_coin (Fun "b" (App "later" Unit)).

Example smuggled_escapes : escapes smuggled "toss".
Proof. eexists; split; [run|]. constructor; now intros r [= <-]. Qed.

Example smuggled_untypable P : ~ program smuggled P.
Proof. apply (escapes_untypable _ _ smuggled_escapes). Qed.

(** * A function that returns a new instance

    [mint : ∀n. unit -> coin^{n} ▷ {n}] *)

Definition mint := Fun "_" New.

Definition mint_type :=
  TFun (fun i => let n := Name coins i in Arrow TUnit (coin ⦃n⦄ ! ∅) ⦃n⦄ Nested).

Example mint_typed Γ : [] ;; Γ ⊢ mint : mint_type.
Proof. apply T_Fun; intros i; now apply T_New. Qed.

Definition two_coins :=
  let! "mint" := Val mint in
  let! "a" := App "mint" Unit in
  let! "b" := App "mint" Unit in
  With (heads "a") (With (heads "b") toss_both).

Example two_coins_typed : program two_coins (TProd TBool TBool ! ∅).
Proof.
  set (a := Name coins 0); set (b := Name coins 1).
  exists (⦃a⦄ ∪ ⦃b⦄); repeat split; [|exists [a; b]; intros n [-> | ->]; cbn; auto | easy].
  apply T_LetVal with ⦃mint_type⦄; [intros ? ->; apply mint_typed|].
  apply T_LetPure with (coin ⦃a⦄); [| |now intros n ->].
  { eapply T_Apply with (i := 0); [var | apply T_Unit | ..]; auto. }
  apply T_LetLast with (coin ⦃b⦄ ! ∅); auto.
  { eapply T_Apply with (i := 1); [var | apply T_Unit | ..]; auto. }
  intro. apply heads_typed with a; [var|]. apply heads_typed with b; [var|].
  now apply toss_both_typed.
Qed.

Example two_coins_runs : returns two_coins (Pair Tru Tru).
Proof. eexists; run. Qed.

(** * Recursive data

    An endless stream of new coins, each known only as a member of the family. *)

CoFixpoint stream : ty := TUnit --> TProd (coin (family coins)) stream ! ∅.

Definition supply := LetRec "next" "_" (let! "c" := New in Val (Pair "c" "next")) (Val "next").

Example supply_typed : [] ;; · ⊢[Nested] supply : stream ! ∅ ▷ ∅.
Proof.
  apply T_LetRec with ⦃stream⦄; [easy | intros ? -> | apply T_Return; var].
  apply T_SubExpr with (TUnit --> TProd (coin (family coins)) stream ! ∅).
  2: { apply sub_fold; exists tt; unfold sub_arrow; auto. }
  apply T_Fun; intro; cbn. apply T_Local with coins; intros n site.
  apply T_LetLast with (coin ⦃n⦄ ! ∅); auto.
  - apply T_New; now rewrite site.
  - intro. apply T_Return, T_Pair; [rewrite <- site; apply T_Family|]; var.
Qed.

(** * References *)

Definition refs := Site 1 ["lookup"; "update"].

Definition ref_signature A :=
  Signature (fun o => if o =? "update" then A else TUnit)
            (fun o => if o =? "update" then TUnit else A).

Definition reference n A := TInst ⦃n⦄ (ref_signature A) (ref_signature A).

Definition ref e :=
  NewResource e [("lookup", Fun "p" (MatchPair "p" "_" "s" (Val (Pair "s" "s"))));
                 ("update", Fun "p" (MatchPair "p" "s" "_" (Val (Pair Unit "s"))))].

Lemma ref_typed Γ m e i A :
  [] ;; Γ ⊢ e : A -> [] ;; Γ ⊢[m] ref e : reference (Name refs i) A ! ∅ ▷ ⦃Name refs i⦄.
Proof.
  intros; apply T_Resource with A; auto.
  - intros o f; cbn [case_for].
    destruct (eqb_spec o "lookup") as [->|]; [|destruct (eqb_spec o "update") as [->|]];
      intros [= <-]; apply T_Fun; intro;
      (eapply T_MatchPair; [var|]); apply T_Return, T_Pair; (var || apply T_Unit).
  - now intros o [<-|[<-|[]]].
Qed.

(** The reference [r] may hold the coin [c], which is made after it. *)
Definition r := Name refs 0.
Definition c := Name coins 0.
Definition purse := reference r (TSum TUnit (coin ⦃c⦄)).

Definition get := Perform "r" "lookup" Unit.
Definition put := Perform "r" "update" (Inr "c").

(** Tosses the coin in [r], if there is one, under a handler for [c]. *)
Definition toss_stored :=
  let! "stored" := get in
  MatchSum "stored" "_" (Val Fls) "old" (With (heads "c") (toss "old")).

Section Purse.
  Context (Γ : context) (m : mode) (Δ : dirt).
  Context (has_r : Γ "r" purse) (has_c : Γ "c" (coin ⦃c⦄)) (resources : ★ ⊆ Δ).

  Lemma get_typed : [] ;; Γ ⊢[m] get : TSum TUnit (coin ⦃c⦄) ! Δ ▷ ∅.
  Proof.
    apply (T_Perform _ _ _ _ "lookup" _ _ _ _ _ (T_Var _ _ _ _ has_r)); [apply T_Unit|].
    intros [n o] [-> ->]; apply resources; cbn; auto.
  Qed.

  Lemma put_typed : [] ;; Γ ⊢[m] put : TUnit ! Δ ▷ ∅.
  Proof.
    apply (T_Perform _ _ _ _ "update" _ _ _ _ _ (T_Var _ _ _ _ has_r)); [apply T_Inr; var|].
    intros [n o] [-> ->]; apply resources; cbn; auto.
  Qed.

  Lemma toss_stored_typed : [] ;; Γ ⊢[m] toss_stored : TBool ! Δ ▷ ∅.
  Proof.
    eapply T_LetLast; [apply get_typed | intro | easy].
    eapply T_MatchSum; [var | apply T_Return, T_False |].
    apply heads_typed with c; [var|]. eapply toss_typed; [var | now right].
  Qed.
End Purse.

(** The first call comes while [c] is still reserved, which top mode allows. *)
Definition holds_later_instance :=
  let! "r" := ref (Inl Unit) in
  let! "_" := get in
  let! "c" := New in
  let! "_" := put in
  toss_stored.

Lemma purse_program body :
  [] ;; · ,, "r" : purse ⊢[Top] body : TBool ! ★ ▷ ⦃c⦄ ->
  program (let! "r" := ref (Inl Unit) in body) (TBool ! ★).
Proof.
  exists (⦃r⦄ ∪ ⦃c⦄); repeat split; [|exists [r; c]; intros n [-> | ->]; cbn; auto | easy].
  apply T_LetPure with purse; [apply ref_typed, T_Inl, T_Unit | easy | now intros n ->].
Qed.

Example holds_later_instance_typed : program holds_later_instance (TBool ! ★).
Proof.
  apply purse_program, T_SubComp with Top (TBool ! ★) (∅ ∪ ⦃c⦄); auto; [|now intros n [|]].
  eapply T_LetTop; [now apply get_typed | | easy].
  apply T_LetLast with (coin ⦃c⦄ ! ∅); [now apply T_New | intro | easy].
  apply T_LetLast with (TUnit ! ★); [now apply put_typed | intro | easy].
  now apply toss_stored_typed.
Qed.

Example holds_later_instance_runs : returns holds_later_instance Tru.
Proof. eexists; run. Qed.

(** * Why [T_Let] has its side condition

    The [new] comes after a call that is resumed twice, so the name [c] would stand for two coins.
    The second run finds the first coin in [r], and handles only its own. *)

(** [handler e#toss _ k -> k true; k false] *)
Definition both_ways e :=
  Handler "x" (Val "x") (OpCase e "toss" "_" "k" (let! "_" := App "k" Tru in App "k" Fls) NoCases).

Definition spent_twice :=
  let! "r" := ref (Inl Unit) in
  let! "fork" := New in
  With (both_ways "fork")
    (let! "_" := toss "fork" in
     let! "c" := New in
     let! "x" := toss_stored in
     let! "_" := put in
     Val "x").

Example spent_twice_escapes : escapes spent_twice "toss".
Proof. eexists; split; [run|]. constructor; now intros ? [= <-]. Qed.

Definition unconditional_let :=
  forall W Γ m x c1 c2 (C1 C : dirty) N1 N2,
    W ;; Γ ⊢[m] c1 : C1 ▷ N1 ->
    (forall j, W ;; Γ ,, x : result C1 j ⊢[m] c2 : C ▷ N2) ->
    dirt_of C1 ⊆ dirt_of C ->
    disjoint N1 N2 ->
    W ;; Γ ⊢[m] Let x c1 c2 : C ▷ N1 ∪ N2.

Lemma both_ways_typed Γ e n A Δ :
  [] ;; Γ ⊢ e : coin ⦃n⦄ -> [] ;; Γ ⊢ both_ways e : A ! Δ ∪ ⦃n⦄ # "toss" ==> A ! Δ.
Proof.
  intros. apply T_Hand with (Δ := fun _ => ∅ ∪ removes ⦃n⦄ "toss"); intro.
  - intro; apply T_Return; var.
  - eapply T_OpCases_Cons; eauto using T_OpCases_Nil. apply T_LetLast with (A ! Δ); auto.
    + eapply T_Apply with (i := tt); [var | apply T_True | ..]; auto.
    + intro. eapply T_Apply with (i := tt); [var | apply T_False | ..]; auto.
  - intros [n' o] [[|[-> ->]] missed]; auto. destruct missed; now right.
Qed.

Lemma spent_twice_typed : unconditional_let -> program spent_twice (TBool ! ★).
Proof.
  intros T_UnconditionalLet. apply purse_program.
  apply T_SubComp with Top (TBool ! ★) (∅ ∪ (∅ ∪ ⦃c⦄)); auto; [|now intros n [|[|]]].
  eapply T_Let;
    [now apply T_NewFresh with (Σ := fun _ => coin_signature) (s := coins) | | easy | easy | auto].
  intros fork. set (Δ := ★ ∪ ⦃fork⦄ # "toss"). assert (★ ⊆ Δ) by now left.
  apply T_With with (C := fun _ => TBool ! Δ) (D := fun _ => TBool ! ★) (i := tt).
  { apply both_ways_typed; var. }
  apply T_UnconditionalLet with (TBool ! Δ); [|intro | easy ..].
  { eapply toss_typed; [var | now right]. }
  apply T_LetLast with (coin ⦃c⦄ ! ∅); [now apply T_New | intro | easy].
  apply T_LetLast with (TBool ! Δ); [now apply toss_stored_typed | intro | easy].
  apply T_LetLast with (TUnit ! Δ); [now apply put_typed | intro | easy].
  apply T_Return; var.
Qed.

Theorem side_condition_needed : ~ unconditional_let.
Proof.
  intros typed%spent_twice_typed. exact (escapes_untypable _ _ spent_twice_escapes _ typed).
Qed.
