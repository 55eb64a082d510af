(* Finite sets do not compute. This file turns questions about a written instance into ones about lists of numbers,
   which do. A name that ends in a prime is the computing form of the name without it. *)
From Fairlot Require Export Examples Lotteries.
From mathcomp Require Export ssrint rat.

Definition every k (P : pred nat) := all P (iota 0 k).
Definition any_of k (P : pred nat) := has P (iota 0 k).
Definition entry (table : seq (seq nat)) (i e : nat) := nth 0%N (nth [::] table i) e.
Definition sum_to k (f : nat -> nat) := sumn (map f (iota 0 k)).

Lemma everyP k (P : pred nat) : reflect (forall i : 'I_k, P i) (every k P).
Proof.
apply: (iffP allP) => [ok i|ok i]; first by rewrite ok // mem_iota /=.
by rewrite mem_iota => /= lt; apply: (ok (Ordinal lt)).
Qed.

Lemma any_ofP k (P : pred nat) : reflect (exists i : 'I_k, P i) (any_of k P).
Proof.
apply: (iffP hasP) => [[i]|[i ok]]; last by exists (i : nat); rewrite // mem_iota /=.
by rewrite mem_iota => /= lt; exists (Ordinal lt).
Qed.

Lemma every2P k l (P : nat -> pred nat) : every k (fun i => every l (P i)) -> forall (i : 'I_k) (j : 'I_l), P i j.
Proof. by move=> /everyP ok i; apply/everyP/ok. Qed.

Lemma sum_toE k (f : 'I_k -> nat) (g : nat -> nat) : (forall i, f i = g i) -> (\sum_i f i)%N = sum_to k g.
Proof. by move=> E; rewrite /sum_to sumnE big_map -[k in iota 0 k]subn0 big_mkord; apply: eq_bigr. Qed.

Fixpoint sublists (s : seq nat) :=
  if s is e :: rest then let tails := sublists rest in tails ++ map (cons e) tails else [:: [::]].
Fixpoint tuples_of (T : Type) (s : seq T) k :=
  if k is l.+1 then [seq x :: t | x <- s, t <- tuples_of s l] else [:: [::]].

Section Sets.
Variable m : nat.
Implicit Types (X Y : {set 'I_m}) (P Q : pred nat).

Definition codes X P := forall e, (e \in X) = P e.
Definition among (s : seq nat) : pred nat := fun e => e \in s.
Definition subsets := sublists (iota 0 m).
Definition card' P := sum_to m P.
Definition subset' P Q := every m (fun e => P e ==> Q e).
Definition allows rule P := match rule with
  | Caps caps => all (fun cap => card' (fun e => P e && among cap.1 e) <= cap.2)%N caps
  | PartsOf largest => has (fun items => subset' P (among items)) largest end.
Definition rank' rule P :=
  foldr maxn 0%N [seq card' (among s) | s <- subsets & if subset' (among s) P then allows rule (among s) else false].

Lemma codes_bundle s : codes (bundle m s) (among s).
Proof. by move=> e; rewrite inE. Qed.

Lemma codesI X Y P Q : codes X P -> codes Y Q -> codes (X :&: Y) (fun e => P e && Q e).
Proof. by move=> XP YQ e; rewrite inE XP YQ. Qed.

Lemma listed_set X : exists2 s, s \in subsets & X = bundle m s.
Proof.
exists [seq k <- iota 0 m | k \in map (@nat_of_ord m) (enum X)].
  rewrite /subsets; elim: (iota 0 m) => //= k s IH; rewrite mem_cat.
  by case: ifP; rewrite ?IH // (map_f (cons k)) ?orbT.
by apply/setP => e; rewrite inE mem_filter (mem_map (@ord_inj m)) mem_enum mem_iota /= ltn_ord andbT.
Qed.

Lemma cardE' X P : codes X P -> #|X| = card' P.
Proof. by move=> XP; rewrite -sum1_card big_mkcond; apply: sum_toE => e; rewrite XP; case: (P e). Qed.

Lemma subsetE' X Y P Q : codes X P -> codes Y Q -> (X \subset Y) = subset' P Q.
Proof. by move=> XP YQ; apply/subsetP/everyP => sub e; have := sub e; rewrite XP YQ => /implyP. Qed.

Lemma allowsE rule X P : codes X P -> (X \in bundles_under m rule) = allows rule P.
Proof.
move=> XP; case: rule => [caps|largest]; rewrite inE; [apply: eq_all | apply: eq_has] => c.
  by rewrite (cardE' (codesI XP (codes_bundle _))).
exact: subsetE' (codes_bundle _).
Qed.

Lemma rankE' rule X P : codes X P -> rank (bundles_under m rule) X = rank' rule P.
Proof.
move=> XP; rewrite /rank' foldrE big_map big_filter; apply/eqP; rewrite eqn_leq; apply/andP; split.
  apply/bigmax_leqP => Y; have [s listed ->] := listed_set Y; have E := codes_bundle s.
  by rewrite (allowsE _ E) (subsetE' E XP) (cardE' E) (big_rem s) //= => /andP[-> ->]; apply: leq_maxl.
elim/big_rec: _ => // s most; have E := codes_bundle s; rewrite -(allowsE _ E) -(subsetE' E XP) -(cardE' E) geq_max.
by case: ifP => // sub ok ->; rewrite rank_ge.
Qed.

Lemma under_hereditary rule : allows rule pred0 -> hereditary (bundles_under m rule).
Proof.
move=> empty; split=> [|X Y XY]; first by rewrite (@allowsE _ _ pred0) // => e; rewrite inE.
case: rule {empty} => [caps|largest]; rewrite !inE; [apply: sub_all | apply: sub_has] => c; last exact: subset_trans.
exact/leq_trans/subset_leq_card/setSI.
Qed.

Definition augments rule := let sets := [seq among s | s <- subsets & allows rule (among s)] in
  all (fun P => all (fun Q => (card' P < card' Q)%N ==>
    any_of m (fun e => [&& ~~ P e, Q e & allows rule (fun f => (f == e) || P f)])) sets) sets.

Lemma under_matroid rule : allows rule pred0 -> augments rule -> matroid (bundles_under m rule).
Proof.
move=> /under_hereditary closed ok; split=> // X Y; have [[s sl ->] [t tl ->]] := (listed_set X, listed_set Y).
rewrite !(allowsE _ (codes_bundle _)) !(cardE' (codes_bundle _)) => sF tF lt.
move: ok; rewrite /augments all_map all_filter => /allP/(_ s sl)/implyP/(_ sF) /=.
rewrite all_map all_filter => /allP/(_ t tl)/implyP/(_ tF)/implyP/(_ lt)/any_ofP[e /and3P[es et larger]].
exists e; first by rewrite !inE; apply/andP.
by rewrite (@allowsE _ _ (fun f => (f == e) || among s f)) // => f; rewrite !inE.
Qed.
End Sets.

Section Instance.
Variables (n m : nat) (rankings : seq (seq nat)) (rules : seq constraint).
Let I := written n m rankings rules.
Implicit Type row : seq (seq nat).

Definition place' (i e : nat) := index e (nth [::] rankings i).
Definition top' (i e : nat) : pred nat := fun f => (place' i f <= place' i e)%N.
Definition rule_of (i : nat) := nth (Caps [::]) rules i.
Definition holds row (i : nat) := among (nth [::] row i).
Definition valid row := every n (fun i => allows m (rule_of i) (holds row i)) &&
  every m (fun e => sum_to n (holds row ^~ e) <= 1)%N.
Definition assignments := filter valid (tuples_of (subsets m) n).
(* How many items of i's top set at e agent j holds, and how many of those i could keep. *)
Definition held' (i j e : nat) row := card' m (fun f => holds row j f && top' i e f).
Definition kept' (i j e : nat) row := rank' m (rule_of i) (fun f => holds row j f && top' i e f).

Lemma codes_given row (i : 'I_n) : codes ((given row : bundles _ 'I_m) i) (holds row i).
Proof. by rewrite ffunE; apply: codes_bundle. Qed.

Lemma codes_top i e : codes (top (place I i) e) (top' i e).
Proof. by move=> f; rewrite inE. Qed.

Lemma heldE row i (j : 'I_n) e : #|given row j :&: top (place I i) e| = held' i j e row.
Proof. exact: cardE' (codesI (codes_given _ _) (codes_top _ _)). Qed.

Lemma keptE row i (j : 'I_n) e : rank (allowed I i) (given row j :&: top (place I i) e) = kept' i j e row.
Proof. exact: rankE' (codesI (codes_given _ _) (codes_top _ _)). Qed.

Lemma validE row : assignment I (given row) = valid row.
Proof.
rewrite /assignment /= andbT; congr (_ && _); apply/forallP/everyP => ok k; have := ok k;
  by rewrite ?(allowsE _ (codes_given _ _)) // (@sum_toE _ _ (holds row ^~ k)) // => i; rewrite codes_given.
Qed.

Lemma listed_assignment A : assignment I A -> exists2 row, row \in assignments & A = given row.
Proof.
suff [row listed ->] : exists2 row, row \in tuples_of (subsets m) n & A = given row.
  by rewrite validE => ok; exists row; rewrite // mem_filter ok.
have [s listed E] := fin_all_exists2 (fun i => listed_set (A i)); exists (map s (enum 'I_n)).
  by rewrite -[X in tuples_of _ X]size_enum_ord; elim: (enum 'I_n) => //= i rest; apply: allpairs_f.
by apply/ffunP => i; rewrite ffunE (nth_map i) ?nth_ord_enum ?size_enum_ord.
Qed.

Lemma written_in_paper : every n (fun i => allows m (rule_of i) pred0 && every m (among (nth [::] rankings i))) ->
  as_in_paper I.
Proof.
move=> /everyP ok; split=> // i; have /andP[empty /everyP ranked] := ok i; last exact: under_hereditary.
by move=> e f /(congr1 (nth 0%N (nth [::] rankings i))); rewrite /= !nth_index => [/val_inj||]; try apply: ranked.
Qed.

Lemma written_matroids : every n (fun i => allows m (rule_of i) pred0 && augments m (rule_of i)) -> matroids I.
Proof. by move=> /everyP ok i; have /andP[] := ok i; apply: under_matroid. Qed.

Variable R : realFieldType.
Implicit Types (draws : seq (seq (seq nat))) (p : bundles 'I_n 'I_m -> R) (u : nat -> nat -> nat).

Lemma ratr_fraction a b : a%:R / b%:R = ratr (a%:R / b%:R) :> R.
Proof. by rewrite fmorph_div !rmorph_nat. Qed.

Lemma mass_fractions d numerators (X : {set 'I_m}) P : codes X P ->
  mass (fractions R d numerators) X = (sum_to m (fun e => P e * nth 0 numerators e))%N%:R / d%:R.
Proof.
move=> XP; rewrite massE -(sum_toE (fun _ => erefl)) natr_sum mulr_suml.
by apply: eq_bigr => e _; rewrite natrM /chi XP mulrA.
Qed.

Definition mean' draws (g : seq (seq nat) -> nat) : rat := (sumn (map g draws))%:R / (size draws)%:R.

Lemma mean_evenly draws (g : bundles 'I_n 'I_m -> R) g' : (forall row, g (given row) = (g' row)%:R) ->
  mean (evenly R draws) g = ratr (mean' draws g').
Proof.
move=> E; rewrite -ratr_fraction mulrC sumnE big_map natr_sum /mean; under eq_bigr do rewrite -mulrA mulr_suml.
by rewrite -mulr_sumr exchange_big; congr (_ * _); apply: eq_bigr => row _; rewrite -E; apply: mean_certain.
Qed.

Lemma evenly_mixture draws :
  draws != [::] -> mixture (fun A : bundles 'I_n 'I_m => A \in map given draws) (evenly R draws).
Proof.
rewrite -size_eq0 => drawn; split=> [A||A].
- by rewrite mulr_ge0 ?invr_ge0 ?ler0n // sumr_ge0 // => row _; apply: ler0n.
- rewrite -mulr_sumr exchange_big (eq_bigr (fun=> 1%:R)) => [|row _].
    by rewrite -natr_sum sum1_size mulVf ?pnatr_eq0.
  by case: (@certain_mixture R _ xpredT (given row : bundles 'I_n 'I_m)).
apply: contraR => out; rewrite /evenly big1_seq ?mulr0 // => row /(map_f (@given n m)).
by rewrite /certain; case: eqP => // <-; rewrite (negbTE out).
Qed.

Lemma evenly_lottery draws : (draws != [::]) && all valid draws -> lottery I (evenly R draws).
Proof.
case/andP=> /evenly_mixture mixed /allP ok.
by apply: mixture_sub mixed _ => _ /mapP[row /ok + ->]; rewrite validE.
Qed.

Lemma evenly_marginals draws (i : 'I_n) (e : 'I_m) :
  marginals (evenly R draws) i e = ratr (mean' draws (fun row => holds row i e)).
Proof. by apply: mean_evenly => row; rewrite /chi codes_given. Qed.

Lemma evenly_fractions draws (i : 'I_n) d numerators :
  every m (fun e => mean' draws (fun row => holds row i e) == (nth 0%N numerators e)%:R / d%:R) ->
  marginals (evenly R draws : bundles _ 'I_m -> R) i =1 fractions R d numerators.
Proof. by move=> /everyP same e; rewrite evenly_marginals (eqP (same e)) -ratr_fraction. Qed.

Lemma evenly_halves draws rows :
  every n (fun i => every m (fun e => mean' draws (fun row => holds row i e) == (entry rows i e)%:R / 2%:R)) ->
  marginals (evenly R draws : bundles 'I_n 'I_m -> R) =2 halves R rows.
Proof. by move=> /everyP same i; apply/evenly_fractions/same. Qed.

Lemma evenly_mass draws i (j : 'I_n) e :
  mass (marginals (evenly R draws) j) (top (place I i) e) = ratr (mean' draws (held' i j e)).
Proof. by rewrite mass_marginals; apply: mean_evenly => row; rewrite heldE. Qed.

Lemma evenly_coveted draws i j e : coveted I (evenly R draws) i j e = ratr (mean' draws (kept' i j e)).
Proof. by apply: mean_evenly => row; rewrite keptE. Qed.

Definition dominates' better worse :=
  every n (fun i => every m (fun e => mean' worse (held' i i e) <= mean' better (held' i i e))) &&
  any_of n (fun i => any_of m (fun e => mean' worse (held' i i e) < mean' better (held' i i e))).

Lemma evenly_dominates better worse : dominates' better worse -> dominates I (evenly R better) (evenly R worse).
Proof.
case/andP=> /every2P le /any_ofP[i /any_ofP[e lt]]; split=> [j f|]; first by rewrite /own !evenly_mass ler_rat.
by exists i, e; rewrite /own !evenly_mass ltr_rat.
Qed.

(* Utilities that are whole numbers. *)
Definition whole u (i : 'I_n) (e : 'I_m) : R := (u i e)%:R.
Definition value' u row := sum_to n (fun i => sum_to m (fun e => holds row i e * u i e)%N).

Lemma valueE' u row : value (whole u) (given row) = (value' u row)%:R.
Proof.
rewrite /value' -(sum_toE (fun _ => erefl)) natr_sum; apply: eq_bigr => i _.
by rewrite -(sum_toE (fun _ => erefl)) natr_sum massE; apply: eq_bigr => e _; rewrite natrM /chi codes_given.
Qed.

Lemma welfare_at_most u most p : lottery I p -> all (fun row => value' u row <= most)%N assignments ->
  welfare (whole u) p <= most%:R.
Proof.
by move=> lp /allP le; rewrite welfareE (mean_ub lp) // => A /listed_assignment[row /le + ->]; rewrite valueE' ler_nat.
Qed.

Lemma whole_utilities u : every n (fun i => every m (fun e => (0 < u i e)%N &&
  every m (fun f => (u i f < u i e)%N == (place' i e < place' i f)%N))) -> utilities I (whole u).
Proof.
move=> /every2P ok i; split=> e; have /andP[positive /everyP order] := ok i e; first by rewrite ltr0n.
by move=> f; rewrite ltr_nat (eqP (order f)).
Qed.
End Instance.

(* The goal is a closed Boolean that is true. *)
Ltac computes := by vm_compute.
