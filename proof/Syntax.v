(** The terms of core Eff (section 2.2 of the paper), without type annotations, and with pairs,
    sums, [finally] and [new]. *)

From Coq Require Export String.
From Eff Require Export Sets.

Definition var := string.
Definition op := string.

(** An instance is an index into the store. Only evaluation puts one in a term. *)
Definition instance := nat.

Inductive expr :=
| Var (x : var)
| Unit
| Tru
| Fls
| Zero
| Succ (e : expr)
| Pair (e1 e2 : expr)
| Inl (e : expr)
| Inr (e : expr)
| Fun (x : var) (c : comp)
| Inst (ι : instance)
| Handler (x : var) (cv : comp) (ocs : cases)           (* handler val x -> cv | ocs *)
| Finally (h : expr) (x : var) (c : comp)               (* h | finally x -> c *)

with cases :=
| NoCases
| OpCase (e : expr) (o : op) (x k : var) (c : comp) (ocs : cases)     (* e#o x k -> c | ocs *)

with comp :=
| Val (e : expr)
| Call (e1 : expr) (o : op) (e2 : expr) (y : var) (c : comp)          (* e1#o e2 (y. c) *)
| With (e : expr) (c : comp)
| If (e : expr) (c1 c2 : comp)
| Absurd (e : expr)
| App (e1 e2 : expr)
| Match (e : expr) (c1 : comp) (x : var) (c2 : comp)                  (* 0 -> c1 | succ x -> c2 *)
| MatchPair (e : expr) (x y : var) (c : comp)
| MatchSum (e : expr) (x : var) (c1 : comp) (y : var) (c2 : comp)
| Let (x : var) (c1 c2 : comp)
| LetRec (f x : var) (c1 c2 : comp)
| NewResource (state : expr) (rcs : list (op * expr)).                (* new @ state with rcs *)

(** A plain [new] has a resource that answers nothing. *)
Definition New := NewResource Unit [].

(** The generic effect [e1#o e2]. *)
Definition Perform e1 o e2 := Call e1 o e2 "y"%string (Val (Var "y"%string)).

(** A resource's case is a function from (parameter, state) to (answer, state). *)
Fixpoint case_for (o : op) (rcs : list (op * expr)) : option expr :=
  match rcs with
  | [] => None
  | (o', f) :: rcs => if String.eqb o o' then Some f else case_for o rcs
  end.

(** * Substitution

    Evaluation substitutes closed expressions only, so no variable is ever captured. *)

Definition substitution := var -> option expr.

Definition only (x : var) (e : expr) : substitution :=
  fun y => if String.eqb x y then Some e else None.

Definition under (x : var) (s : substitution) : substitution :=
  fun y => if String.eqb x y then None else s y.

Fixpoint subst_expr (s : substitution) (e : expr) : expr :=
  match e with
  | Var x => match s x with Some v => v | None => Var x end
  | Unit | Tru | Fls | Zero | Inst _ => e
  | Succ e => Succ (subst_expr s e)
  | Pair e1 e2 => Pair (subst_expr s e1) (subst_expr s e2)
  | Inl e => Inl (subst_expr s e)
  | Inr e => Inr (subst_expr s e)
  | Fun x c => Fun x (subst (under x s) c)
  | Handler x cv ocs => Handler x (subst (under x s) cv) (subst_cases s ocs)
  | Finally h x c => Finally (subst_expr s h) x (subst (under x s) c)
  end

with subst_cases (s : substitution) (ocs : cases) : cases :=
  match ocs with
  | NoCases => NoCases
  | OpCase e o x k c ocs =>
      OpCase (subst_expr s e) o x k (subst (under k (under x s)) c) (subst_cases s ocs)
  end

with subst (s : substitution) (c : comp) : comp :=
  match c with
  | Val e => Val (subst_expr s e)
  | Call e1 o e2 y c => Call (subst_expr s e1) o (subst_expr s e2) y (subst (under y s) c)
  | With e c => With (subst_expr s e) (subst s c)
  | If e c1 c2 => If (subst_expr s e) (subst s c1) (subst s c2)
  | Absurd e => Absurd (subst_expr s e)
  | App e1 e2 => App (subst_expr s e1) (subst_expr s e2)
  | Match e c1 x c2 => Match (subst_expr s e) (subst s c1) x (subst (under x s) c2)
  | MatchPair e x y c => MatchPair (subst_expr s e) x y (subst (under y (under x s)) c)
  | MatchSum e x c1 y c2 =>
      MatchSum (subst_expr s e) x (subst (under x s) c1) y (subst (under y s) c2)
  | Let x c1 c2 => Let x (subst s c1) (subst (under x s) c2)
  | LetRec f x c1 c2 => LetRec f x (subst (under x (under f s)) c1) (subst (under f s) c2)
  | NewResource e rcs =>
      NewResource (subst_expr s e) (map (fun '(o, f) => (o, subst_expr s f)) rcs)
  end.

Notation "c .[ e / x ]" := (subst (only x e) c)
  (at level 2, e at level 39, left associativity, format "c .[ e / x ]").
