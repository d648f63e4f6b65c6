(** Sets as predicates. Two sets are only ever compared by inclusion, so no extensionality is
    needed. *)

From Coq Require Export List.
Export ListNotations.

(** A notation has no universe of its own. So there are sets of types, while a type may quantify
    over sets of names. *)
Notation set X := (X -> Prop) (only parsing).

Definition empty {X} : set X := fun _ => False.
Definition singleton {X} (x : X) : set X := fun y => y = x.
Definition union {X} (S T : set X) : set X := fun x => S x \/ T x.
Definition minus {X} (S T : set X) : set X := fun x => S x /\ ~ T x.

Definition subset {X} (S T : set X) := forall x, S x -> T x.
Definition disjoint {X} (S T : set X) := forall x, S x -> T x -> False.
Definition finite {X} (S : set X) := exists l, forall x, S x -> In x l.

Notation "∅" := empty.
Notation "⦃ x ⦄" := (singleton x) (format "⦃ x ⦄").
Infix "∪" := union (at level 50, left associativity).
Infix "∖" := minus (at level 50, left associativity).
Infix "⊆" := subset (at level 70).

Lemma subset_refl {X} (S : set X) : S ⊆ S.
Proof. now intros x. Qed.

Lemma subset_trans {X} (S T U : set X) : S ⊆ T -> T ⊆ U -> S ⊆ U.
Proof. unfold subset; auto. Qed.

Lemma empty_subset {X} (S : set X) : ∅ ⊆ S.
Proof. intros x []. Qed.

#[export] Hint Resolve subset_refl empty_subset : core.

(** Proves what follows from the Boolean algebra of sets. *)
Ltac sets := unfold subset, disjoint, union, minus, singleton, empty in *; solve [firstorder].
