(* Edmonds' intersection theorem: under two families of limits that can each be uncrossed, every point of the
   unit cube that obeys both is a mixture of sets that do. A fractional point can always move both ways. *)
From Fairlot Require Export Limits Rankings Families.
From mathcomp Require Import ssrint zify.

Section Rounding.
Variables (R : realFieldType) (T : finType).
Implicit Types (x d : T -> R) (L : seq (limit T)) (S X Y Z : {set T}) (w : wall T).

Lemma null_vector S (rows : seq (T -> R)) : (size rows < #|S|)%N ->
  exists d, [/\ exists e, d e != 0, forall e, e \notin S -> d e = 0 & all (fun a => dot a d == 0) rows].
Proof.
move E: (size rows) => n; elim: n S rows E => [|n IH] S [|a rows] //=.
  move=> _ /card_gt0P[e eS]; exists (chi S); split=> // [|f /negbTE fS]; last by rewrite /chi fS.
  by exists e; rewrite /chi eS oner_neq0.
case=> E more; case: (pickP (fun f => (f \in S) && (a f != 0))) => [f /andP[fS af]|flat]; last first.
  have [d [nz out ok]] := IH S rows E (ltnW more); exists d; split; rewrite // ok andbT.
  by apply/eqP/big1 => e _; have /nandP[/out|/negPn/eqP] := negbT (flat e) => ->; rewrite ?mulr0 ?mul0r.
have [||d [[e nz] out ok]] := IH (S :\ f) [seq (fun e => b e - b f / a f * a e) | b <- rows].
- by rewrite size_map.
- by rewrite (cardsD1 f) fS in more.
pose d' e := d e - (e == f)%:R * (dot a d / a f).
have pivot b : dot b d' = dot (fun e => b e - b f / a f * a e) d.
  rewrite dotB {2}/dot; under eq_bigr do rewrite mulrCA; rewrite sum_at [RHS]/dot.
  under [RHS]eq_bigr => g _ do rewrite mulrBl -(mulrA _ (a g)).
  by rewrite sumrB -mulr_sumr -!/(dot _ _) mulrA mulrAC.
exists d'; split=> [|g gS|].
- exists e; rewrite /d'; case: (eqVneq e f) nz => [->|_]; last by rewrite mul0r subr0.
  by rewrite out ?eqxx // !inE eqxx.
- by rewrite /d' out ?inE ?(negbTE gS) ?andbF //; case: eqP gS => [->|]; rewrite ?fS // mul0r subr0.
rewrite pivot divff // {1}/dot big1 ?eqxx /= => [|g _]; last by rewrite mul1r subrr mul0r.
by move: ok; rewrite all_map; apply: sub_all => b; rewrite /= pivot.
Qed.

(* In a lattice of sets in which no step is a single element, a short chain spans all the rest. *)
Lemma short_chain (lattice : pred {set T}) X : lattice set0 ->
  (forall Y Z, lattice Y -> lattice Z -> lattice (Y :|: Z) && lattice (Y :&: Z)) ->
  (forall Y Z, lattice Y -> lattice Z -> Y \subset Z -> #|Z| != #|Y|.+1) -> X != set0 ->
  exists2 chain : seq {set T}, (2 * size chain + lattice X < #|X|)%N &
    forall d, all (fun Y => mass d Y == 0) chain -> (lattice X -> mass d X = 0) ->
    forall Y, lattice Y -> Y \subset X -> mass d Y = 0.
Proof.
move=> bottom closed steps; have [n] := ubnP #|X|; elim: n X => // n IH X small nonempty.
have [|Z /andP[lZ ZX] most] := @arg_maxnP _ set0 (fun Z => lattice Z && (Z \proper X)) (fun Z => #|Z|).
  by rewrite bottom proper0.
have room : (#|Z| + lattice X < #|X|)%N.
  have := proper_card ZX; case lX: (lattice X); last by rewrite addn0.
  by rewrite addn1 [in X in _ -> X]ltn_neqAle eq_sym steps // proper_sub.
have lift d : (lattice X -> mass d X = 0) -> (forall Y, lattice Y -> Y \subset Z -> mass d Y = 0) ->
    forall Y, lattice Y -> Y \subset X -> mass d Y = 0.
  move=> dX dZ Y lY YX; have /andP[lU lI] := closed _ _ lY lZ.
  have := mass_modular d Y Z; rewrite (dZ Z) // (dZ _ lI) ?subsetIr // !addr0 => <-.
  case: (eqVneq (Y :|: Z) X) => [E|ne]; first by rewrite E dX // -E.
  suff /eqP<- : Z == Y :|: Z by apply: dZ.
  by rewrite eqEcard subsetUr; apply: most; rewrite lU properEneq ne subUset YX proper_sub.
case: (eqVneq Z set0) => [Z0|/(IH Z)[|chain short spans]]; last 2 first.
- by apply: leq_trans (proper_card ZX) _.
- exists (Z :: chain) => [|d /andP[/eqP dZ zero] dX]; last by apply: lift => //; apply: spans.
  by move: short room; rewrite lZ /=; clear; move: #|Z| #|X| (size chain) (lattice X) => *; lia.
exists [::] => [|d _ dX]; first by rewrite Z0 cards0 in room.
by apply: lift => // Y _; rewrite Z0 subset0 => /eqP->; apply: mass0.
Qed.

Definition tight L x X := has (fun c => (c.1 == X) && (mass x X == c.2%:R)) L.
Definition uncrossable L := forall x X Y e, obeys L x -> tight L x X -> tight L x Y -> e \in X -> e \in Y ->
  tight L x (X :|: Y) && tight L x (X :&: Y).

Lemma nested_uncrossable L : nested L -> uncrossable L.
Proof.
move=> nest x X Y e _ tX tY; have /hasP[c cL /andP[/eqP cX _]] := tX; have /hasP[c' c'L /andP[/eqP cY _]] := tY.
have /or3P[] := nest _ _ cL c'L; rewrite cX cY => sub; last by move/(disjointFr sub)->.
  by rewrite (setUidPr sub) (setIidPl sub) tX tY.
by rewrite (setUidPl sub) (setIidPr sub) tX tY.
Qed.

Definition fractional x := [set e | (x e != 0) && (x e != 1)].
Definition in_cube x := forall e, 0 <= x e <= 1.

Lemma whole_part x e : e \notin fractional x -> x e = (x e == 1)%:R.
Proof. by rewrite inE; case: (eqVneq (x e) 1) => //= _; rewrite andbT => /negPn/eqP. Qed.

Section Tight.
Variables (L : seq (limit T)) (x : T -> R).
Hypotheses (uncross : uncrossable L) (ok : obeys L x) (cube : in_cube x).
Let S := fractional x.
(* Z is the fractional part of a union of tight sets. *)
Definition covered Z := (Z \subset S) && [forall e in Z, exists Y, [&& tight L x Y, e \in Y & Y :&: S \subset Z]].

Lemma coveredP Z : reflect (forall e, e \in Z -> e \in S /\ exists Y, [/\ tight L x Y, e \in Y & Y :&: S \subset Z])
  (covered Z).
Proof.
apply: (iffP andP) => [[/subsetP ZS /forall_inP cover] e eZ|cover].
  by split; [apply: ZS | have /existsP[Y /and3P] := cover _ eZ; exists Y].
by split; [apply/subsetP => e /cover[] | apply/forall_inP => e /cover[_ [Y /and3P ?]]; apply/existsP; exists Y].
Qed.

Lemma covered_lattice Y Z : covered Y -> covered Z -> covered (Y :|: Z) && covered (Y :&: Z).
Proof.
move=> /coveredP cY /coveredP cZ; apply/andP; split; apply/coveredP => e.
  by case/setUP=> [/cY|/cZ] [eS [X [tX eX sub]]]; split=> //; exists X; split; rewrite // subsetU // sub ?orbT.
case/setIP=> /cY[eS [X [tX eX XY]]] /cZ[_ [X' [tX' eX' XZ]]]; split=> //; exists (X :&: X').
by have /andP[_ ->] := uncross ok tX tX' eX eX'; rewrite inE eX setIIl setISS.
Qed.

Lemma covered_whole Z : covered Z -> exists z : int, mass x Z = z%:~R.
Proof.
have [n] := ubnP #|Z|; elim: n Z => // n IH Z small /coveredP cover.
case: (set_0Vmem Z) => [->|[e eZ]]; first by exists 0; rewrite mass0.
have [eS [Y0 /and3P start]] := cover _ eZ.
case: (@arg_maxnP _ Y0 (fun Y => [&& tight L x Y, e \in Y & Y :&: S \subset Z]) (fun Y => #|Y|) start).
move=> Y /and3P[tY eY YZ] most; have [||z rest] := IH (Z :\: Y).
- rewrite -ltnS; apply: leq_trans small; rewrite ltnS; apply/proper_card/properP.
  by split; [apply: subsetDl | exists e; rewrite // inE eY].
- apply/coveredP => f /setDP[/cover[fS [X [tX fX XZ]]] fY]; split=> //; exists X; split=> //.
  apply/subsetP => g gXS; rewrite inE (subsetP XZ) // andbT; apply: contra fY => gY.
  have /setIP[gX _] := gXS; have /andP[tU _] := uncross ok tX tY gX gY.
  suff /eqP-> : Y == X :|: Y by rewrite inE fX.
  by rewrite eqEcard subsetUr; apply: most; rewrite tU inE eY orbT setIUl subUset XZ.
have /hasP[c _ /andP[_ /eqP full]] := tY; exists (z + c.2%:Z - (\sum_(f in Y :\: S) (x f == 1%R))%N%:Z).
rewrite rmorphB rmorphD /= -!pmulrn -rest -full (massID x Z Y) (massID x Y S) natr_sum.
have -> : Z :&: Y = Y :&: S.
  by apply/eqP; rewrite eqEsubset !subsetI YZ subsetIr subsetIl /= andbT; apply/subsetP => f /setIP[/cover[]].
by rewrite -(eq_bigr _ (fun f (out : f \in Y :\: S) => whole_part (proj2 (setDP out)))) -/(mass x _); ring.
Qed.

Lemma tight_rows : S != set0 -> exists2 rows : seq {set T}, (2 * size rows + covered S < #|S|)%N &
  forall d, (forall e, e \notin S -> d e = 0) -> all (fun Y => mass d Y == 0) rows -> (covered S -> mass d S = 0) ->
  forall X, tight L x X -> mass d X = 0.
Proof.
case/(short_chain _ covered_lattice) => [|Y Z cY cZ YZ|rows few spans].
- by apply/coveredP => e; rewrite inE.
- apply/eqP => step; have /cards1P[e E] : #|Z :\: Y| == 1%N by rewrite cardsD (setIidPr YZ) step subSnn.
  have [[y ye] [z ze]] := (covered_whole cY, covered_whole cZ).
  have xe : x e = (z - y)%:~R by rewrite rmorphB /= -ye -ze (massID x Z Y) (setIidPr YZ) E mass1; ring.
  have /setDP[/(coveredP _ cZ)[+ _] _] : e \in Z :\: Y by rewrite E inE.
  have := cube e; rewrite inE xe ler0z lerz1 intr_eq0; case: (z - y) => [[|[|k]]|k] //.
  by rewrite eqxx.
exists rows => // d out zero dS X tX; rewrite (massID d X S) [mass d (_ :\: _)]big1 ?addr0 => [|e /setDP[_ /out]//].
by apply: spans; rewrite ?subsetIr //; apply/coveredP => e /setIP[eX eS]; split=> //; exists X.
Qed.
End Tight.

Definition inside (W : seq (wall T)) x := {in W, forall w, 0 <= slack w x}.

Lemma inside_walls L x : inside (walls L) x <-> obeys L x /\ nonnegative x.
Proof.
split=> [ok|[/allP ok x0] w]; last by rewrite mem_cat => /orP[] /mapP[c + ->] /=; [rewrite subr_ge0; apply: ok |].
split=> [|v]; last by apply: (ok (inr v)); rewrite mem_cat (map_f inr) ?orbT ?mem_enum.
by apply/allP => c cL; rewrite -subr_ge0; apply: (ok (inl c)); rewrite mem_cat map_f.
Qed.

Lemma slack_move w x a d : slack w (fun e => x e + a * d e) = slack w x - a * push w d.
Proof. by case: w => [c|v] /=; rewrite ?mass_move; ring. Qed.

Definition loose (W : seq (wall T)) x := [set w : seq_sub W | slack (val w) x != 0].

Lemma move_to_wall (W : seq (wall T)) x d w : inside W x -> {in W, forall w, slack w x = 0 -> push w d = 0} ->
  w \in W -> 0 < push w d ->
  exists2 a, 0 < a & let y e := x e + a * d e in inside W y /\ (#|loose W y| < #|loose W x|)%N.
Proof.
move=> ok keeps wW pushed.
have [[v vW] /= pv first] := @smallest _ _ (fun w : seq_sub W => 0 < push (val w) d)
  (fun w : seq_sub W => slack (val w) x / push (val w) d) (SeqSub wW) pushed.
have sv : slack v x != 0 by apply: contraTneq pv => /(keeps _ vW)->; rewrite ltxx.
have a0 : 0 < slack v x / push v d by rewrite divr_gt0 // lt_def sv ok.
exists (slack v x / push v d) => //; split=> [u uW|].
  rewrite slack_move subr_ge0; case: (ltrP 0 (push u d)) => pu; first by rewrite -ler_pdivl_mulr // (first (SeqSub uW)).
  by apply: le_trans (ok _ uW); rewrite pmulr_rle0.
apply/proper_card/properP; split; last by exists (SeqSub vW); rewrite inE //= slack_move divfK ?subrr ?eqxx ?gt_eqF.
apply/subsetP => u; rewrite !inE slack_move; apply: contra_neq => z.
by rewrite z (keeps _ (ssvalP u) z) mulr0 subrr.
Qed.

Variables L1 L2 : seq (limit T).
Hypotheses (uncross1 : uncrossable L1) (uncross2 : uncrossable L2).

Lemma free_direction x : obeys L1 x -> obeys L2 x -> in_cube x -> fractional x != set0 ->
  exists d, [/\ exists e, d e != 0, forall e, e \notin fractional x -> d e = 0
    & forall X, tight (L1 ++ L2) x X -> mass d X = 0].
Proof.
move=> ok1 ok2 cube some; set S := fractional x.
have [rows1 few1 spans1] := tight_rows uncross1 ok1 cube some.
have [rows2 few2 spans2] := tight_rows uncross2 ok2 cube some.
pose rows := rows1 ++ rows2 ++ nseq (covered L1 x S || covered L2 x S) S.
have [|d [nz out]] := @null_vector S (map chi rows).
  move: few1 few2; rewrite size_map !size_cat size_nseq -/S; clear.
  by move: #|S| (size rows1) (size rows2) (covered L1 x S) (covered L2 x S) => *; lia.
rewrite all_map (@eq_all _ _ (fun Y => mass d Y == 0)) => [|Y]; last by rewrite /= massE.
rewrite !all_cat => /and3P[zero1 zero2 zeroS]; exists d; split=> // X; rewrite /tight has_cat.
by case/orP; [apply: spans1 | apply: spans2] => // cS; move: zeroS; rewrite cS ?orbT /= andbT => /eqP.
Qed.

Theorem rounding x : obeys L1 x -> obeys L2 x -> in_cube x ->
  conv [set X | obeys L1 (chi X : T -> R) && obeys L2 (chi X : T -> R)] x.
Proof.
pose W := walls ((L1 ++ L2) ++ [seq ([set e], 1%N) | e <- enum T]).
have insideE y : inside W y <-> [/\ obeys L1 y, obeys L2 y & in_cube y].
  split=> [/inside_walls[+ y0]|[ok1 ok2 cube]]; [|apply/inside_walls]; rewrite /obeys !all_cat all_map -andbA.
    by case/and3P=> ? ? /allP one; split=> // e; rewrite y0 -(mass1 y); apply: one; rewrite mem_enum.
  split=> [|e]; last by case/andP: (cube e).
  by apply/and3P; split=> //; apply/allP => e _; rewrite /= mass1; case/andP: (cube e).
move=> ok1 ok2 cube; have {ok1 ok2 cube} : inside W x by apply/insideE.
have [n] := ubnP #|loose W x|; elim: n x => // n IH x small ok; have /insideE[ok1 ok2 cube] := ok.
case: (eqVneq (fractional x) set0) => [none|/(free_direction ok1 ok2 cube)[d [[e nz] out flat]]].
  have E : x =1 chi [set e | x e == 1] by move=> e; rewrite /chi inE -whole_part // none inE.
  exists (certain [set e | x e == 1]) => [|e]; last by rewrite mean_certain.
  by apply: certain_mixture; rewrite inE; apply/andP; split; [move: ok1 | move: ok2];
    apply: sub_all => c; rewrite (eq_mass (in1W E)).
have go s : s != 0 -> exists2 a, 0 < a & conv [set X | obeys L1 (chi X : T -> R) && obeys L2 (chi X : T -> R)]
    (fun e => x e + a * (s * d e)).
  move=> s0; have [w wW pushed] : exists2 w, w \in W & 0 < push w (fun e => s * d e).
    have := mulf_neq0 s0 nz; rewrite neq_lt => /orP[] sign; [exists (inr e) | exists (inl ([set e], 1%N))].
    - by rewrite mem_cat (map_f inr) ?orbT ?mem_enum.
    - by rewrite /= oppr_gt0.
    - by rewrite mem_cat map_f // mem_cat (map_f (fun e => ([set e], 1%N))) ?orbT ?mem_enum.
    by rewrite /= mass1.
  have [u|a a0 [moved fewer]] := move_to_wall ok _ wW pushed; last first.
    by exists a => //; apply: IH moved; apply: leq_trans fewer _.
  rewrite mem_cat => /orP[] /mapP[c + ->] /=; last by move=> _ z; rewrite out ?mulr0 ?oppr0 // inE z eqxx.
  rewrite /mass -mulr_sumr -!/(mass _ _) mem_cat => /orP[cL|/mapP[f _ ->]] /subr0_eq full.
    by rewrite flat ?mulr0 //; apply/hasP; exists c; rewrite // full !eqxx.
  by rewrite mass1 out ?mulr0 // inE -(mass1 x) -full eqxx andbF.
have [a a0 forth] := go 1 (oner_neq0 _); have [|b b0 back] := go (-1); first by rewrite oppr_eq0 oner_neq0.
have ab := addr_gt0 a0 b0; apply: eq_conv (conv_blend (a := b / (a + b)) _ forth back) => [f|].
  by rewrite /blend; field; rewrite gt_eqF.
by rewrite divr_ge0 ?(ltW b0) ?(ltW ab) //= ler_pdivr_mulr // mul1r ler_addr ltW.
Qed.
End Rounding.

Section Assignments.
Variables (R : realFieldType) (agent item : finType).
Definition bundles_of (X : {set agent * item}) : bundles agent item := [ffun i => [set e | (i, e) \in X]].

Lemma mass_grid (x : agent * item -> R) N X : mass x (setX N X) = \sum_(i in N) mass (fun e => x (i, e)) X.
Proof. by rewrite pair_big_dep; apply: eq_big => -[i e]; rewrite ?inE. Qed.

Lemma chi_bundles X i e : chi (bundles_of X i) e = chi X (i, e) :> R.
Proof. by rewrite /chi ffunE inE. Qed.

Theorem rounded_lottery (I : instance agent item) L1 L2 (x : agent * item -> R) :
  uncrossable R L1 -> uncrossable R L2 -> obeys L1 x -> obeys L2 x -> in_cube x ->
  (forall X, obeys L1 (chi X : _ -> R) -> obeys L2 (chi X : _ -> R) -> assignment I (bundles_of X)) ->
  exists2 p, lottery I p & forall i e, marginals p i e = x (i, e).
Proof.
move=> uncross1 uncross2 ok1 ok2 cube whole; have [p mp xp] := rounding uncross1 uncross2 ok1 ok2 cube.
exists (image_of bundles_of p) => [|i e]; first by apply: image_mixture mp _ => X; rewrite inE => /andP[]; apply: whole.
by rewrite /marginals mean_image xp; apply: eq_mean => X; apply: chi_bundles.
Qed.
End Assignments.
