(** Structural subtyping (section 4.1 of the paper), read coinductively. It is a preorder. *)

From Eff Require Export Types.

Definition sub_mode (m m' : mode) := m = Top -> m' = Top.
Infix "⊑" := sub_mode (at level 70).

(** The rules, with [le] for the premises. *)
Section Rules.
  Context (le : ty -> ty -> Prop).

  Definition sub_dirty (C C' : dirty) :=
    (forall j, exists j', le (result C j) (result C' j')) /\ dirt_of C ⊆ dirt_of C'.

  Definition sub_arrow (a a' : arrow) :=
    le (dom a') (dom a) /\ sub_dirty (cod a) (cod a') /\
    spends a ⊆ spends a' /\ mode_of a ⊑ mode_of a'.

  Definition sub_signature (Σ Σ' : signature) :=
    forall o, le (param Σ' o) (param Σ o) /\ le (answer Σ o) (answer Σ' o).

  Definition sub_rules (A A' : ty) : Prop :=
    match A, A' with
    | TUnit, TUnit | TBool, TBool | TNat, TNat | TEmpty, TEmpty => True
    | TProd A B, TProd A' B' | TSum A B, TSum A' B' => le A A' /\ le B B'
    | TInst R caller handler, TInst R' caller' handler' =>
        R ⊆ R' /\ sub_signature caller caller' /\ sub_signature handler' handler
    | TFun F, TFun F' =>
        forall i', exists i, sub_arrow (F i) (F' i')
    | THandler C D, THandler C' D' =>
        forall i', exists i, sub_dirty (C' i') (C i) /\ sub_dirty (D i) (D' i')
    | _, _ => False
    end.
End Rules.

(** The largest relation that the rules justify. *)
Definition sub (A A' : ty) :=
  exists le : ty -> ty -> Prop, le A A' /\ forall B B', le B B' -> sub_rules le B B'.

Infix "≤" := sub (at level 70).
Infix "≤ᵈ" := (sub_dirty sub) (at level 70).
Infix "≤ˢ" := (sub_signature sub) (at level 70).

(** * Folding and unfolding *)

Section Monotone.
  Context (le le' : ty -> ty -> Prop) (weaker : forall A B, le A B -> le' A B).

  Lemma sub_dirty_mono C C' : sub_dirty le C C' -> sub_dirty le' C C'.
  Proof. intros [results ?]; split; auto. intros j; destruct (results j); eauto. Qed.

  Lemma sub_signature_mono Σ Σ' : sub_signature le Σ Σ' -> sub_signature le' Σ Σ'.
  Proof. intros H o; destruct (H o); auto. Qed.

  Lemma sub_rules_mono A A' : sub_rules le A A' -> sub_rules le' A A'.
  Proof.
    destruct A, A'; cbn; try solve [intuition auto using sub_signature_mono];
      intros H i'; destruct (H i') as [i Hi]; exists i;
      unfold sub_arrow in *; intuition auto using sub_dirty_mono.
  Qed.
End Monotone.

Lemma sub_unfold A A' : A ≤ A' -> sub_rules sub A A'.
Proof.
  intros (le & H & closed). apply (sub_rules_mono le); auto. intros B B' ?; now exists le.
Qed.

Lemma sub_fold A A' : sub_rules sub A A' -> A ≤ A'.
Proof.
  exists (sub_rules sub); split; auto. apply sub_rules_mono, sub_unfold.
Qed.

(** * Reflexivity *)

Lemma sub_mode_refl m : m ⊑ m.
Proof. now intro. Qed.

Lemma nested_anywhere m : Nested ⊑ m.
Proof. easy. Qed.

#[export] Hint Resolve sub_mode_refl nested_anywhere : core.

Lemma sub_refl A : A ≤ A.
Proof.
  exists eq; split; auto. intros B _ <-.
  destruct B; cbn; unfold sub_arrow, sub_dirty, sub_signature; auto;
    intros i; exists i; eauto 7.
Qed.

Lemma sub_dirty_refl C : C ≤ᵈ C.
Proof. split; eauto using sub_refl. Qed.

Lemma sub_signature_refl Σ : Σ ≤ˢ Σ.
Proof. split; apply sub_refl. Qed.

#[export] Hint Resolve sub_refl sub_dirty_refl sub_signature_refl : core.

(** * Transitivity *)

Section Compose.
  Context (le : ty -> ty -> Prop) (composes : forall A B C, A ≤ B -> B ≤ C -> le A C).

  Lemma sub_dirty_compose C1 C2 C3 : C1 ≤ᵈ C2 -> C2 ≤ᵈ C3 -> sub_dirty le C1 C3.
  Proof.
    intros [H12 ?] [H23 ?]; split; eauto using subset_trans.
    intros j1; destruct (H12 j1) as [j2 ?], (H23 j2); eauto.
  Qed.

  Lemma sub_signature_compose Σ1 Σ2 Σ3 : Σ1 ≤ˢ Σ2 -> Σ2 ≤ˢ Σ3 -> sub_signature le Σ1 Σ3.
  Proof. intros H12 H23 o; destruct (H12 o), (H23 o); eauto. Qed.

  Lemma sub_rules_compose A B C : sub_rules sub A B -> sub_rules sub B C -> sub_rules le A C.
  Proof.
    destruct A, B; try contradiction; destruct C; try contradiction; cbn;
      try solve [intuition eauto using subset_trans, sub_signature_compose];
      intros H12 H23 i3; destruct (H23 i3) as [i2 ?], (H12 i2) as [i1 ?]; exists i1;
      unfold sub_arrow, sub_mode in *; intuition eauto using subset_trans, sub_dirty_compose.
  Qed.
End Compose.

Lemma sub_trans A B C : A ≤ B -> B ≤ C -> A ≤ C.
Proof.
  exists (fun A C => exists B, A ≤ B /\ B ≤ C); split; eauto.
  intros A1 A3 (A2 & ? & ?). apply sub_rules_compose with A2; eauto using sub_unfold.
Qed.

Definition sub_dirty_trans := sub_dirty_compose sub sub_trans.
Definition sub_signature_trans := sub_signature_compose sub sub_trans.
