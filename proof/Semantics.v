(** The small-step semantics (section 3.1 of the paper), and the top level, where resources answer
    the calls that no handler took. Nothing here knows of types or names. *)

From Coq Require Export Relations.
From Eff Require Export Syntax.

Record resource := Resource { state : expr; resource_cases : list (op * expr) }.

Definition store := list resource.

Fixpoint set_state (σ : store) (ι : instance) (s : expr) : store :=
  match σ, ι with
  | [], _ => []
  | r :: σ, 0 => Resource s (resource_cases r) :: σ
  | r :: σ, S ι => r :: set_state σ ι s
  end.

(** The paper's [ocs_{ι#o}(e, κ)]: the first case for [ι#o], or else the same call again. *)
Fixpoint dispatch (ocs : cases) (ι : instance) (o : op) (e κ : expr) : option comp :=
  match ocs with
  | NoCases => Some (Call (Inst ι) o e "y"%string (App κ (Var "y"%string)))
  | OpCase (Inst ι') o' x k c ocs =>
      if (Nat.eqb ι ι' && String.eqb o o')%bool then Some c.[κ/k].[e/x]
      else dispatch ocs ι o e κ
  | OpCase _ _ _ _ _ _ => None
  end.

Reserved Notation "⟨ σ , c ⟩ ⇝ ⟨ σ' , c' ⟩" (at level 0).

Inductive step (σ : store) : comp -> store -> comp -> Prop :=
| S_IfTrue c1 c2 :
    ⟨σ, If Tru c1 c2⟩ ⇝ ⟨σ, c1⟩
| S_IfFalse c1 c2 :
    ⟨σ, If Fls c1 c2⟩ ⇝ ⟨σ, c2⟩
| S_MatchZero c1 x c2 :
    ⟨σ, Match Zero c1 x c2⟩ ⇝ ⟨σ, c1⟩
| S_MatchSucc e c1 x c2 :
    ⟨σ, Match (Succ e) c1 x c2⟩ ⇝ ⟨σ, c2.[e/x]⟩
| S_MatchPair e1 e2 x y c :
    ⟨σ, MatchPair (Pair e1 e2) x y c⟩ ⇝ ⟨σ, c.[e2/y].[e1/x]⟩
| S_MatchInl e x c1 y c2 :
    ⟨σ, MatchSum (Inl e) x c1 y c2⟩ ⇝ ⟨σ, c1.[e/x]⟩
| S_MatchInr e x c1 y c2 :
    ⟨σ, MatchSum (Inr e) x c1 y c2⟩ ⇝ ⟨σ, c2.[e/y]⟩
| S_App x c e :
    ⟨σ, App (Fun x c) e⟩ ⇝ ⟨σ, c.[e/x]⟩

| S_Let x c1 c2 σ' c1' :
    ⟨σ, c1⟩ ⇝ ⟨σ', c1'⟩ ->
    ⟨σ, Let x c1 c2⟩ ⇝ ⟨σ', Let x c1' c2⟩
| S_LetVal x e c :
    ⟨σ, Let x (Val e) c⟩ ⇝ ⟨σ, c.[e/x]⟩
| S_LetOp x ι o e y c1 c2 :
    ⟨σ, Let x (Call (Inst ι) o e y c1) c2⟩ ⇝ ⟨σ, Call (Inst ι) o e y (Let x c1 c2)⟩
| S_LetRec f x c1 c2 :
    ⟨σ, LetRec f x c1 c2⟩ ⇝ ⟨σ, c2.[Fun x (LetRec f x c1 c1)/f]⟩

| S_Handle x cv ocs c σ' c' :
    ⟨σ, c⟩ ⇝ ⟨σ', c'⟩ ->
    ⟨σ, With (Handler x cv ocs) c⟩ ⇝ ⟨σ', With (Handler x cv ocs) c'⟩
| S_HandleVal x cv ocs e :
    ⟨σ, With (Handler x cv ocs) (Val e)⟩ ⇝ ⟨σ, cv.[e/x]⟩
| S_HandleOp x cv ocs ι o e y c c' :
    dispatch ocs ι o e (Fun y (With (Handler x cv ocs) c)) = Some c' ->
    ⟨σ, With (Handler x cv ocs) (Call (Inst ι) o e y c)⟩ ⇝ ⟨σ, c'⟩
| S_Finally h x cf c :
    ⟨σ, With (Finally h x cf) c⟩ ⇝ ⟨σ, Let x (With h c) cf⟩

| S_New s rcs :
    ⟨σ, NewResource s rcs⟩ ⇝ ⟨σ ++ [Resource s rcs], Val (Inst (List.length σ))⟩

where "⟨ σ , c ⟩ ⇝ ⟨ σ' , c' ⟩" := (step σ c σ' c').

(** * The top level *)

(** A call on [ι], with the continuation [y. c], that waits for its resource's case to return. *)
Inductive waiting := Waiting (ι : instance) (y : var) (c : comp).

Inductive config := Config (σ : store) (c : comp) (pending : list waiting).

Reserved Infix "⟶" (at level 70).

Inductive top_step : config -> config -> Prop :=
| Top_Step σ c σ' c' pending :
    ⟨σ, c⟩ ⇝ ⟨σ', c'⟩ ->
    Config σ c pending ⟶ Config σ' c' pending
| Top_Ask σ ι o e y c pending r f :
    nth_error σ ι = Some r ->
    case_for o (resource_cases r) = Some f ->
    Config σ (Call (Inst ι) o e y c) pending
      ⟶ Config σ (App f (Pair e (state r))) (Waiting ι y c :: pending)
| Top_Answer σ e s ι y c pending :
    Config σ (Val (Pair e s)) (Waiting ι y c :: pending)
      ⟶ Config (set_state σ ι s) c.[e/y] pending

where "g ⟶ g'" := (top_step g g').

Notation "g ⟶* g'" := (clos_refl_trans_1n config top_step g g') (at level 70).

Definition start (c : comp) := Config [] c [].

Definition finished (g : config) := exists σ e, g = Config σ (Val e) [].

Definition stuck (g : config) := ~ finished g /\ forall g', ~ g ⟶ g'.

(** A call of [o] has reached the top, and no resource answers it. *)
Inductive unhandled (o : op) : config -> Prop :=
| Unhandled σ ι e y c pending :
    (forall r, nth_error σ ι = Some r -> case_for o (resource_cases r) = None) ->
    unhandled o (Config σ (Call (Inst ι) o e y c) pending).
