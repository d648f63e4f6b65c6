(** Names, regions, dirt and types.

    Sets are predicates and quantifiers are families, so types have no variables and need no
    substitution. A type is a possibly infinite tree, which covers recursive data and circular
    signatures. *)

From Eff Require Export Syntax.

(** * Names *)

(** A site is the text of a [new]. It says which operations its resource answers. *)
Record site := Site { label : nat; answered : list op }.

(** A name stands for at most one instance. It exists only in types. *)
Record name := Name { site_of : site; serial : nat }.

Definition region := set name.
Definition dirt := set (name * op).

Definition family (s : site) : region := fun n => site_of n = s.

Definition calls (R : region) (o : op) : dirt := fun '(n, o') => R n /\ o' = o.
Infix "#" := calls (at level 40).

(** What a case for [o] is sure to handle when its instance is in [R]. *)
Definition removes (R : region) (o : op) : dirt := fun '(n, o') => R ⊆ ⦃n⦄ /\ o' = o.

(** The operations that resources answer. *)
Definition resource_dirt : dirt := fun '(n, o) => In o (answered (site_of n)).
Notation "★" := resource_dirt.

(** * Types *)

(** A computation in [Top] mode runs under no handler. One in [Nested] mode runs anywhere. *)
Inductive mode := Nested | Top.

Section Parts.
  Context (ty : Type).

  (** [∃j. A(j) ! Δ] *)
  Record dirty_over := Dirty { witness : Type; result : witness -> ty; dirt_of : dirt }.

  (** [A -> C ▷ N]: each call spends the reserved names [N]. *)
  Record arrow_over := Arrow { dom : ty; cod : dirty_over; spends : set name; mode_of : mode }.

  Record signature_over := Signature { param : op -> ty; answer : op -> ty }.
End Parts.

Arguments Dirty {ty witness}.
Arguments witness {ty}.
Arguments result {ty}.
Arguments dirt_of {ty}.
Arguments Arrow {ty}.
Arguments dom {ty}.
Arguments cod {ty}.
Arguments spends {ty}.
Arguments mode_of {ty}.
Arguments Signature {ty}.
Arguments param {ty}.
Arguments answer {ty}.

CoInductive ty :=
| TUnit
| TBool
| TNat
| TEmpty
| TProd (A B : ty)
| TSum (A B : ty)
| TInst (R : region) (caller handler : signature_over ty)     (* E^R, with its two views *)
| TFun {I : Type} (F : I -> arrow_over ty)                    (* ∀i. A(i) -> C(i) ▷ N(i) *)
| THandler {I : Type} (C D : I -> dirty_over ty).             (* ∀i. C(i) => D(i) *)

Notation dirty := (dirty_over ty).
Notation arrow := (arrow_over ty).
Notation signature := (signature_over ty).

(** The forms that quantify over nothing. *)
Notation "A ! Δ" := (Dirty (fun _ : unit => A) Δ) (at level 55).
Notation "A --> C" := (TFun (fun _ : unit => Arrow A C ∅ Nested))
  (at level 58, right associativity).
Notation "C ==> D" := (THandler (fun _ : unit => C) (fun _ : unit => D))
  (at level 58, right associativity).

(** The type of a resource's case for [o], when its state has type [S]. *)
Definition resource_case (Σ : signature) (S : ty) (o : op) : ty :=
  TFun (fun _ : unit => Arrow (TProd (param Σ o) S) (TProd (answer Σ o) S ! ★) ∅ Top).

(** * Worlds *)

(** What the types know of each instance that has been made. *)
Record entry := Entry { name_of : name; signature_of : signature; state_type : ty }.

Definition world := list entry.
