(* The instance, made ready for computing: a record for each agent, and one list of all supplies, pools and floors. *)
From Fairlot Require Export BestBundle.

Section Prepared.
Variables (n m : nat) (c : certificate n m).
Notation agent := 'I_n.
Notation item := 'I_m.
Notation I := (instance_of c).
Implicit Types (i : agent) (e : item) (A : bundles agent item) (b : seq item).

Record person := Person { places : table nat; depth : nat; listed : seq item; rules : family m }.
Definition place_for (a : person) e := get (places a) e.
Definition on_list (a : person) e := (place_for a e < depth a)%nat.

Fixpoint places_from (k : nat) (ties : seq (seq item)) :=
  if ties is tie :: rest then foldr (fun e t => put t e k) (places_from k.+1 rest) tie else Constant k.

Definition person_of (shared : family m) i :=
  let places := places_from 0 (ranking c i) in let depth := size (ranking c i) in
  let wanted e := (get places e < depth)%nat in
  Person places depth (filter wanted (every m)) (narrow (both (tested (all wanted)) shared) (own_constraints c i)).

Definition people :=
  let anything := tested (fun=> true) in let shared := narrow anything (shared_constraints c) in
  tabulate (Person (Constant 0%nat) 0 [::] anything) (person_of shared) (every n).

Record portrays (a : person) i : Prop := Portrays {
  placeE : place_for a =1 place I i;
  depthE : depth a = size (ranking c i);
  on_listE : on_list a =1 lists c i;
  listedE : listed a = filter (lists c i) (every m);
  rules_describe : describes (fun X => X \in allowed I i) (rules a) }.

Lemma people_portray i : sane (rules (get people i)) -> portrays (get people i) i.
Proof.
have places e : get (places_from 0 (ranking c i)) e = place I i e.
  rewrite /= -[RHS]add0n; elim: (ranking c i) 0%nat => [|tie ties IH] k /=; first by rewrite addn0.
  elim: tie => [|f tie IH'] /=; first by rewrite IH addSnnS.
  by rewrite get_put_ord inE IH'; case: (e == f); rewrite ?addn0.
have wanted e : (get (places_from 0 (ranking c i)) e < size (ranking c i))%nat = lists c i e.
  by rewrite places /lists has_find.
rewrite /people get_every => ok; split=> //; first exact: eq_filter.
have anything : describes xpredT (@tested m xpredT) by [].
have := narrow_describes (fun ok : sane (both (tested (all _)) _) =>
  both_describes (within_describes _) (narrow_describes (fun=> anything) ok)) ok.
apply: eq_describes => X.
rewrite inE /constraints all_cat andbAC -andbA; congr andb.
by apply: eq_forallb => e; rewrite wanted.
Qed.

Lemma allowed_lists i X e : X \in allowed I i -> e \in X -> lists c i e.
Proof. by rewrite inE => /andP[/forall_inP ok _] /ok. Qed.

(** A limit says that sign times the seats used of its items is at most `bound`. *)

Record limit := Limit { items : seq item; sign : Z; bound : Z }.
Definition ceilings := [seq Limit [:: e] 1 (Z.of_N (seats c e)) | e <- every m]
  ++ [seq Limit (filter pool.1 (every m)) 1 (Z.of_N pool.2) | pool <- pool_list c].
Definition limits := ceilings ++ [seq Limit (filter floor.1 (every m)) (-1) (- Z.of_N floor.2) | floor <- floor_list c].
Definition within_limits (L : seq limit) (used : item -> Z) := all (fun l => sign l * sum used (items l) <=? bound l) L.
Definition acceptable (a : person) i b := allows (rules a) b && (Z.of_N (minimum c i) <=? Z.of_nat (size b)).

Definition usage A e := sum (fun i => only (e \in A i) 1) (every n).

Lemma eq_within_limits L f g : f =1 g -> within_limits L f = within_limits L g.
Proof. by move=> E; apply: eq_all => l; rewrite (@sum_eq _ f g). Qed.

Lemma limits_uniq l : In l limits -> uniq (items l).
Proof.
move: l; apply/all_In; rewrite !all_cat !all_map -andbA.
by apply/and3P; split; apply/all_In => x _ //=; rewrite filter_uniq ?uniq_every.
Qed.

Lemma admissibleE A : admissible c A =
  [forall i, (A i \in allowed I i) && (minimum c i <= #|A i|)%nat] && within_limits limits (usage A).
Proof.
have used (S : item -> bool) : sum (usage A) (filter S (every m)) = Z.of_nat (\sum_i #|[set e in A i | S e]|).
  by rewrite sum_swap sum_nat; apply: sum_eq => i _; rewrite card_within sum_filter.
have -> : [forall i, (A i \in allowed I i) && (minimum c i <= #|A i|)%nat] =
    [forall i, A i \in allowed I i] && [forall i, minimum c i <= #|A i|]%nat.
  by apply/forallP/andP => [ok|[/forallP a /forallP b] i]; [split; apply/forallP => i; case/andP: (ok i) | rewrite a b].
rewrite /admissible /assignment /within_limits !all_cat !all_map -!andbA; congr andb.
rewrite [RHS]andbCA; congr andb.
  apply/forallP/everyP => ok e; have := ok e;
    cbn [preim sign items bound sum pred_of_simpl fun_of_simpl SimplPred supply instance_of];
    have -> : usage A e = Z.of_nat (\sum_i (e \in A i)) by rewrite sum_nat; apply: sum_eq => i _; case: (e \in A i).
  1,2: by move: (\sum_i _)%nat => k; lia.
rewrite andbCA; congr [&& _, _ & _]; apply: eq_all => x;
  cbn [preim sign items bound pred_of_simpl fun_of_simpl SimplPred fst snd]; rewrite used.
  under eq_bigr do rewrite -setIdE.
  by move: (\sum_i _)%nat (x.2) => k most; lia.
by move: (\sum_i _)%nat (x.2) => k least; lia.
Qed.

Lemma acceptableE a i b : portrays a i -> uniq b ->
  acceptable a i b = ([set e in b] \in allowed I i) && (minimum c i <= #|[set e in b]|)%nat.
Proof.
move=> ok ub; rewrite /acceptable (allowsE (rules_describe ok)) // cardsE (card_uniqP ub); congr andb.
by move: (size b) => k; lia.
Qed.

(** A look at every assignment *)

Variable who : agent -> person.

Fixpoint parts (F : family m) held (rest : seq item) := if rest isn't e :: rest then [:: held] else
  parts F held rest ++ if allows F (e :: held) then parts F (e :: held) rest else [::].

Fixpoint completions (test : (agent -> seq item) -> bool) (upper all_limits : seq limit)
    (waiting : seq (agent * seq (seq item))) (given : table (seq item)) (used : table Z) :=
  if waiting isn't (i, options) :: waiting then ~~ within_limits all_limits (fun e => get used e) ||
    test (fun i => get given i)
  else all (fun b => let used := add_to b 1 used in
    ~~ within_limits upper (fun e => get used e) ||
      completions test upper all_limits waiting (put given i b) used) options.

Definition all_assignments test := completions test ceilings limits
  [seq (i, filter (acceptable (who i) i) (parts (rules (who i)) [::] (listed (who i)))) | i <- every n]
  (Constant [::]) (Constant 0).

Hypothesis portrayed : forall i, portrays (who i) i.

Lemma parts_complete i X : X \in allowed I i ->
  exists b, [/\ b \in parts (rules (who i)) [::] (listed (who i)), uniq b & [set e in b] = X].
Proof.
move=> ok; have described := rules_describe (portrayed i); set F := rules _ in described *.
suff: forall rest held, uniq (held ++ rest) -> {subset held <= X} -> {subset X <= held ++ rest} ->
    exists b, [/\ b \in parts F held rest, uniq b & [set e in b] = X].
  apply=> //=; rewrite (listedE (portrayed i)) ?filter_uniq ?uniq_every // => e eX.
  by rewrite mem_filter mem_every (allowed_lists ok).
elim=> [|e rest IH] held once sub sup /=.
  rewrite cats0 in once sup; exists held; rewrite inE; split=> //.
  by apply/setP => e; rewrite inE; apply/idP/idP => [/sub|/sup].
move: once; rewrite -cat1s uniq_catCA => once; case: (boolP (e \in X)) => eX; last first.
  have [||f fX|b [inside ? ?]] := IH held; [by case/andP: once | by [] | | by exists b; rewrite mem_cat inside].
  by have := sup f fX; rewrite !mem_cat inE; case: eqP => // E; rewrite -E fX in eX.
have more : {subset e :: held <= X} by move=> f /predU1P[->|/sub].
rewrite (allowsE described); last by move: once; rewrite catA cat_uniq => /andP[].
rewrite (allows_part described _ ok); last by apply/subsetP => f /[!inE]/more.
have [||f /sup|b [inside ? ?]] := IH (e :: held) => //; last by exists b; rewrite mem_cat inside orbT.
by rewrite !mem_cat !inE orbCA orbA.
Qed.

Definition spells (given : agent -> seq item) A := forall i, uniq (given i) /\ [set e in given i] = A i.

Lemma all_assignmentsP test A : all_assignments test -> admissible c A -> exists2 given, spells given A & test given.
Proof.
rewrite admissibleE => + /andP[/forallP ok limited].
suff: forall waiting given used, uniq waiting ->
    (forall i, i \notin waiting -> uniq (get given i) /\ [set e in get given i] = A i) ->
    (forall e, get used e = usage A e - sum (fun i => only (e \in A i) 1) waiting) ->
    completions test ceilings limits
      [seq (i, filter (acceptable (who i) i) (parts (rules (who i)) [::] (listed (who i))))
        | i <- waiting] given used ->
    exists2 given, spells given A & test given.
  by apply=> [|i|e]; rewrite ?uniq_every ?mem_every // Z.sub_diag.
elim=> [|i waiting IH] given used; cbn [completions map uniq].
  move=> _ done counted; rewrite (@eq_within_limits _ _ (usage A)) ?limited => [|e]; last by rewrite counted /=; lia.
  by exists (fun i => get given i) => // i; apply: done.
case/andP=> new once done counted /allP next; have /andP[/parts_complete[b [inside ub E]] _] := ok i.
have counted' e : get (add_to b 1 used) e = usage A e - sum (fun i => only (e \in A i) 1) waiting.
  by rewrite get_add_to // counted /= -E inE; move: (only _ _) => ?; by_sums.
have /next : b \in filter (acceptable (who i) i) (parts (rules (who i)) [::] (listed (who i))).
  by rewrite mem_filter inside acceptableE // E ok.
case/orP=> [/negP[]|]; last first.
  apply: IH => // j out; rewrite get_put_ord; case: (eqVneq j i) => [->|ji] //.
  by apply: done; rewrite inE negb_or ji.
move: limited; rewrite /within_limits all_cat => /andP[/all_In upper _]; apply/all_In => l up; have := upper l up.
have /Z.eqb_eq-> : sign l =? 1.
  by move: l up; apply/all_In; rewrite all_cat !all_map; apply/andP; split; apply/all_In.
suff: sum (fun e => get (add_to b 1 used) e) (items l) <= sum (usage A) (items l) by by_sums.
apply: sum_le => e _; rewrite counted'; suff: 0 <= sum (fun i => only (e \in A i) 1) waiting by by_sums.
by apply: sum_ge0 => j _; case: (e \in A j).
Qed.
End Prepared.
