(* The paper's examples and counterexamples, to be read beside the paper. This file proves nothing. *)
From Fairlot Require Export Constructions.
Implicit Types (R : realFieldType) (agent item later : finType).

(** How a small instance is written. Agents and items are numbered from 0. *)

(* A cap is a list of items and the most of them that a bundle may hold. *)
Inductive constraint := Caps of seq (seq nat * nat) | PartsOf of seq (seq nat).

Definition bundle m (items : seq nat) := [set e : 'I_m | (e : nat) \in items].
Definition bundles_under m (rule : constraint) := match rule with
  | Caps caps => [set X : {set 'I_m} | all (fun cap => #|X :&: bundle m cap.1| <= cap.2)%N caps]
  | PartsOf largest => [set X : {set 'I_m} | has (fun items => X \subset bundle m items) largest] end.
(* An instance of n agents and m items, from each agent's ranking (best first) and constraint. *)
Definition written n m (rankings : seq (seq nat)) (rules : seq constraint) :=
  Instance (fun (i : 'I_n) (e : 'I_m) => index (e : nat) (nth [::] rankings i))
    (fun i => bundles_under m (nth (Caps [::]) rules i)) (fun=> 1%N) [::].
(* An assignment from each agent's items, and the lottery that gives some assignments equal chances. *)
Definition given {n m} (row : seq (seq nat)) : bundles 'I_n 'I_m := [ffun i : 'I_n => bundle m (nth [::] row i)].
Definition evenly R {n m} (draws : seq (seq (seq nat))) (A : bundles 'I_n 'I_m) : R :=
  (size draws)%:R^-1 * \sum_(row <- draws) certain (given row) A.
(* A vector of fractions with one denominator, and a matrix of halves. *)
Definition fractions R {m} denominator (numerators : seq nat) (e : 'I_m) : R :=
  (nth 0%N numerators e)%:R / denominator%:R.
Definition halves R {n m} (rows : seq (seq nat)) (i : 'I_n) : 'I_m -> R := fractions R 2 (nth [::] rows i).

(** Two notions that only the examples use *)

Section Notions.
Context {R : realFieldType} {agent item : finType} (I : instance agent item).
Implicit Types (p q : bundles agent item -> R) (u : agent -> item -> R).

Definition ex_post_efficient p := forall A, p A != 0 -> efficient I (certain A : _ -> R).
Definition expected u p i := \sum_e u i e * marginals p i e.
Definition necessarily_efficient p := forall u q, utilities I u -> lottery I q ->
  ~ ((forall i, expected u p i <= expected u q i) /\ exists i, expected u p i < expected u q i).
End Notions.

(** The instances. The paper's e1, e2, ... are a, b, ... here. *)

Section Instances.
Local Open Scope nat_scope.
Local Notation a := 0. Local Notation b := 1. Local Notation c := 2. Local Notation d := 3. Local Notation e := 4.

Definition of_example_1 :=
  written 2 4 (nseq 2 [:: a; b; c; d]) (nseq 2 (Caps [:: ([:: c; d], 1); ([:: a; b; c; d], 2)])).
Definition p_of_example_1 := [:: [:: [:: a; c]; [:: b; d]]; [:: [:: b; d]; [:: a; c]]].
Definition q_of_example_1 := [:: [:: [:: a; b]; [:: c]]; [:: [:: c]; [:: a; b]]].

Definition of_example_2 := written 2 2 (nseq 2 [:: a; b]) [:: PartsOf [:: [:: a]; [:: b]]; PartsOf [:: [:: a; b]]].
Definition p_of_example_2 := [:: [:: [:: a]; [::]]; [:: [::]; [:: a; b]]].
Definition q_of_example_2 := [:: [:: [:: a]; [:: b]]; [:: [::]; [:: a]]].             (* our copy prints p again *)

Definition of_example_3 :=
  written 2 5 (nseq 2 [:: a; b; c; d; e]) [:: Caps [:: ([:: a; b; c; e], 2)]; Caps [:: ([:: a; b; c], 1)]].
Definition of_choice := written 1 4 [:: [:: a; b; c; d]] [:: Caps [:: ([:: a; c], 1); ([:: a; b; c; d], 2)]].

Definition of_program_4 := written 2 3 [:: [:: c; b; a]; [:: b; a; c]] (nseq 2 (Caps [:: ([:: a; b], 1)])).
Definition x_of_program_4 := [:: [:: [:: c]; [:: b]]].
Definition y_of_program_4 := [:: [:: [:: a; c]; [:: b]]].

Definition of_theorem_4 :=
  written 2 4 (nseq 2 [:: a; b; c; d]) [:: PartsOf [:: [:: a]; [:: b]; [:: c; d]]; PartsOf [:: [:: a; b; c; d]]].
Definition of_theorem_5 := written 3 5 [:: [:: d; a; b; c; e]; [:: d; b; e; a; c]; [:: a; d; e; b; c]]
  (nseq 3 (Caps [:: ([:: a; b; c], 1)])).
Definition capped_in_theorem_5 := bundle 5 [:: a; b; c].

(* Footnote 2 has the same family and ranking. *)
Definition of_proposition_4 := written 1 3 [:: [:: a; b; c]] [:: PartsOf [:: [:: a]; [:: b; c]]].
Definition of_proposition_5 := written 2 3 [:: [:: b; c; a]; [:: b; a; c]]
  [:: PartsOf [:: [:: a; b]; [:: c]]; PartsOf [:: [:: a]; [:: b; c]]].
End Instances.

(** Sections 2 to 4 *)

Definition example_1 := forall R (I := of_example_1) (p := evenly R p_of_example_1) (q := evenly R q_of_example_1),
  [/\ as_in_paper I /\ matroids I, lottery I p /\ lottery I q, ex_post_efficient I p /\ ex_post_efficient I q,
      marginals p =2 halves R (nseq 2 [:: 1; 1; 1; 1]%N) /\ marginals q =2 halves R (nseq 2 [:: 1; 1; 1; 0]%N)
    & dominates I p q /\ efficient I p].

Definition example_2 := forall R (I := of_example_2) (p := evenly R p_of_example_2) (q := evenly R q_of_example_2),
  [/\ as_in_paper I, lottery I p /\ lottery I q, marginals p =2 marginals q, envy_free I p
    & own I q ord0 ord_max = 2%:R^-1 /\ coveted I q ord0 ord_max ord_max = 1].

(* Eating is over after four phases. The last part is the output of Algorithm 1 that section 4.2 prints. *)
Definition example_3 := forall R (I := of_example_3) (eaten := iter 4 (serial_phase I) (fun _ _ => 0 : R)),
  [/\ as_in_paper I /\ matroids I, forall i e, ~~ can_eat I eaten i e,
      eaten =2 halves R [:: [:: 1; 1; 2; 0; 0]; [:: 1; 1; 0; 2; 2]]%N,
      (exists2 p, lottery I p & marginals p =2 eaten) /\
      forall p, lottery I p -> marginals p =2 eaten -> own I p ord0 ord_max < coveted I p ord0 ord_max ord_max
    & eat_in_order I (enum 'I_5) =2 halves R [:: [:: 1; 1; 2; 1; 0]; [:: 1; 1; 0; 1; 2]]%N].

Definition footnote_2 := forall R (F := allowed of_proposition_4 ord0) (ranking := place of_proposition_4 ord0),
  let x := fractions R 1 [:: 1; 1; 1]%N in let best := fractions R 1 [:: 1; 0; 0]%N in
  let y := fractions R 1 [:: 0; 1; 1]%N in
  [/\ hereditary F, chosen F ranking x best, conv_below F x y & ~ sd ranking best y].

Definition choice_function := forall R (I := of_choice), matroids I /\
  chosen (allowed I ord0) (place I ord0) (fractions R 10 [:: 4; 8; 10; 10]%N) (fractions R 10 [:: 4; 8; 6; 2]%N).

Definition program_4 := forall R (I := of_program_4) (x := evenly R x_of_program_4) (y := evenly R y_of_program_4),
  let solves_4 p := lottery I p /\ forall i j, sd (place I i) (marginals p i) (marginals p j) in
  let w i e : R := #|[set f | place I i e <= place I i f]%N|%:R in
  [/\ as_in_paper I /\ matroids I, maximises solves_4 w x, lottery I y & dominates I y x].

(** Section 5 *)

Definition theorem_4 := forall R (I := of_theorem_4), [/\ as_in_paper I, one_ranking I & ~ exists p : _ -> R, fair I p].

Definition theorem_5 := forall R (I := of_theorem_5),
  [/\ as_in_paper I, matroids I, one_family I & ~ exists p : _ -> R, fair I p].

(* The instance for n agents, where `later` is the set of agents 4 to n. Items a to e are `inl`, o6 is `inr None`, and
   the two favourites of a later agent j are `inr (Some (j, _))`. Where the paper prints dots, any places will do. *)
Section MoreAgents.
Variables (later : finType) (places : 'I_3 + later -> 'I_5 + option (later * bool) -> nat).

Definition as_printed := [/\ forall i e, places (inl i) (inl e) = place of_theorem_5 i e,
  forall i, places (inl i) (inr None) = 5%N, forall i o, (5 < places (inl i) (inr (Some o)))%N,
  forall j second, places (inr j) (inr (Some (j, second))) = second
  & forall j e, (forall second, e <> inr (Some (j, second))) -> (1 < places (inr j) e)%N].
Definition widened := Instance places (fun=> [set X | #|X :&: inl @: capped_in_theorem_5| <= 1]%N) (fun=> 1%N) [::].
End MoreAgents.

Definition theorem_5_family := forall R later,
  (exists2 places, as_printed places & as_in_paper (@widened later places)) /\
  forall places, as_printed places -> matroids (@widened later places) /\ ~ exists p : _ -> R, fair (widened places) p.

(** Appendices B and C *)

(* Kojima's result, which appendix B cites, for two agents and three items. *)
Definition no_truthful_mechanism := forall R (returns : _ -> (bundles bool 'I_3 -> R) -> Prop),
  ~ forall I, as_in_paper I -> (forall i, allowed I i = setT) ->
    (exists2 p, returns I p & fair I p) /\ weakly_strategy_proof returns I.

Definition proposition_4 := forall R (I := of_proposition_4),
  as_in_paper I /\ ~ exists2 p : _ -> R, lottery I p & necessarily_efficient I p.

Definition proposition_5 := forall R (I := of_proposition_5),
  as_in_paper I /\ ~ exists2 p : _ -> R, lottery I p & proportional I p.
