(** The invariant behind [new]: a reserved name has no instance yet, and has a single holder. *)

From Coq Require Import Lia.
From Eff Require Export Types.

Definition in_use (W : world) : set name := fun n => In n (map name_of W).

(** The computation in focus holds the names [N], and what surrounds it holds [K]. *)
Record reserved (W : world) (N K : set name) : Prop := {
  finitely_many : finite (N ∪ K);
  one_holder : disjoint N K;
  unspent : disjoint (N ∪ K) (in_use W)
}.

Lemma site_inexhaustible s (taken : list name) : exists n, family s n /\ ~ In n taken.
Proof.
  exists (Name s (S (list_max (map serial taken)))); split; [easy|].
  intros H%(in_map serial).
  apply (proj1 (Forall_forall _ _) (proj1 (list_max_le _ _) (le_n _))) in H. cbn in H; lia.
Qed.

Lemma reserved_within W N K N' K' :
  reserved W N K -> N' ∪ K' ⊆ N ∪ K -> disjoint N' K' -> reserved W N' K'.
Proof. intros [[l ?] _ ?] ? ?; split; [exists l | | ]; unfold disjoint in *; eauto. Qed.

Lemma reserved_fewer W N N' K : reserved W N K -> N' ⊆ N -> reserved W N' K.
Proof. intros H ?. pose proof (one_holder _ _ _ H). apply (reserved_within _ _ _ _ _ H); sets. Qed.

Lemma reserved_none W N K : reserved W N K -> reserved W ∅ K.
Proof. eauto using reserved_fewer. Qed.

(** The focus moves into the first half of a sequence, and out again. *)
Lemma reserved_split W N1 N2 K :
  reserved W (N1 ∪ N2) K -> disjoint N1 N2 -> reserved W N1 (N2 ∪ K) /\ disjoint N2 K.
Proof.
  intros H ?. pose proof (one_holder _ _ _ H).
  split; [apply (reserved_within _ _ _ _ _ H)|]; sets.
Qed.

Lemma reserved_join W N1 N2 K :
  reserved W N1 (N2 ∪ K) -> disjoint N2 K -> reserved W (N1 ∪ N2) K /\ disjoint N1 N2.
Proof.
  intros H ?. pose proof (one_holder _ _ _ H).
  split; [apply (reserved_within _ _ _ _ _ H)|]; sets.
Qed.

(** [T_Fresh] can always be given a name. *)
Lemma reserve_fresh W N K s taken :
  reserved W N K -> exists n, family s n /\ ~ In n taken /\ reserved W (N ∪ ⦃n⦄) K.
Proof.
  intros [[l bound] apart free].
  destruct (site_inexhaustible s (taken ++ l ++ map name_of W)) as (n & ? & fresh).
  rewrite !in_app_iff in fresh. exists n; repeat split; auto.
  - exists (n :: l). intros n' [[?| ->]|?]; cbn; auto; right; apply bound; sets.
  - intros n' [?| ->] ?; [eauto|]. apply fresh; right; left; apply bound; sets.
  - intros n' [[?| ->]|?]; auto; apply free; sets.
Qed.

(** [T_Resource] spends its name. *)
Lemma spend W w K : reserved W ⦃name_of w⦄ K -> reserved (W ++ [w]) ∅ K.
Proof.
  intros H. destruct (reserved_none _ _ _ H) as [? ? free]; split; auto.
  intros n held. unfold in_use; rewrite map_app, in_app_iff. intros [?|[<-|[]]].
  - now apply (free n).
  - destruct held as [[]|?]. now apply (one_holder _ _ _ H (name_of w)).
Qed.
