(* Scarf's combinatorial lemma, the one source of every fixed point here. It is Sperner's lemma with a family of
   orders in the place of a triangulation, and has the same proof: a path through rooms and doors must end. *)
From Fairlot Require Export Sums.

(* A set in which everyone has exactly one partner has an even size. *)
Lemma paired_even (T : finType) (partners : T -> T -> Prop) (A : {set T}) :
  (forall x y, partners x y -> x != y /\ partners y x) ->
  (forall x, x \in A -> exists2 y, y \in A & partners x y) ->
  (forall x y z, x \in A -> y \in A -> z \in A -> partners x y -> partners x z -> y = z) -> ~~ odd #|A|.
Proof.
move=> mutual; have [n] := ubnP #|A|; elim: n A => // n IH A size some one.
case: (set_0Vmem A) => [->|[x xA]]; first by rewrite cards0.
have [y yA xy] := some x xA; have [ne yx] := mutual _ _ xy.
have E : #|A| = #|A :\ x :\ y|.+2 by rewrite (cardsD1 x) xA (cardsD1 y (A :\ x)) !inE eq_sym ne yA.
have inA z : z \in A :\ x :\ y -> z \in A by rewrite !inE => /and3P[].
rewrite E /= negbK; apply: IH => [|z|a b c /inA aA /inA bA /inA cA]; last exact: one.
  by move: size; rewrite E ltnS => /ltnW.
rewrite !inE => /and3P[zy zx zA]; have [w wA zw] := some z zA; have [_ wz] := mutual _ _ zw.
exists w; rewrite // !inE wA andbT; apply/andP; split.
  by apply: contraNneq zx => wy; apply/eqP/(one y) => //; rewrite -wy.
by apply: contraNneq zy => wx; apply/eqP/(one x) => //; rewrite -wx.
Qed.

Section Rooms.
Variables (I T : finType) (height : I -> option T -> nat) (colour : T -> I) (missing : I) (point : T).
Hypotheses (distinct : forall i, injective (height i)) (lowest : forall i, height i None = 0%N).
Notation corners := {ffun I -> option T}.
Implicit Types (G H : corners) (i j l : I) (o : option T).

(* A room has a corner for each order: the lowest of its points in that order, or None if it touches that side.
   No point is above all the corners. *)
Let above G j o := (o != None) ==> [forall l, (l != j) ==> (height l (G l) < height l o)%N].
Let room G := [forall j, above G j (G j)] && [forall t, exists i, (height i (Some t) <= height i (G i))%N].

Let aboveP G j o : reflect (o != None -> forall l, l != j -> (height l (G l) < height l o)%N) (above G j o).
Proof. by apply: (iffP implyP) => up /up/forall_inP. Qed.

Let corner_lt G j l : room G -> G j != None -> l != j -> (height l (G l) < height l (G j))%N.
Proof. by case/andP=> /forallP/(_ j)/aboveP up _ /up; apply. Qed.

Let corner_highest G j o : room G -> above G j o -> (height j o <= height j (G j))%N.
Proof.
case: o => [t|]; last by rewrite lowest.
case/andP=> _ /forallP/(_ t)/existsP[i le] /aboveP/(_ isT i).
by case: (eqVneq i j) => [<-//|_ /(_ isT)]; rewrite ltnNge le.
Qed.

Let same_room G H j : room G -> room H -> (forall l, l != j -> G l = H l) -> G = H.
Proof.
have le (G' H' : corners) : room G' -> room H' -> (forall l, l != j -> G' l = H' l) ->
    (height j (G' j) <= height j (H' j))%N.
  by move=> rG rH E; apply/(corner_highest rH)/aboveP => some l lj; rewrite -E // corner_lt.
move=> rG rH E; apply/ffunP => l; case: (eqVneq l j) => [->|/E//]; apply: (@distinct j); apply/eqP.
by rewrite eqn_leq !le // => k /E.
Qed.

(* All corners but one are given, and the last is the highest point that is above them. *)
Let complete G j : (forall l, l != j -> G l != None -> forall k, k != j -> k != l ->
    (height k (G k) < height k (G l))%N) ->
  (forall l o, l != j -> G l != None -> above G j o -> (height j o < height j (G l))%N) ->
  exists2 H, room H & forall l, l != j -> H l = G l.
Proof.
move=> ordered under; case: (@arg_maxnP _ None (above G j) (height j) isT) => o up highest.
exists [ffun l => if l == j then o else G l] => [|l /negbTE lj]; last by rewrite ffunE lj.
apply/andP; split; [apply/forallP => l | apply/forallP => t].
  apply/aboveP; rewrite ffunE; case: (eqVneq l j) => [->|lj] some k kl; rewrite ffunE.
    by rewrite (negbTE kl); move/aboveP: up; apply.
  by case: (eqVneq k j) => [->|kj]; [apply: under | apply: ordered].
case: (boolP (above G j (Some t))) => [/highest le|/forall_inPn[l /negbTE lj]].
  by apply/existsP; exists j; rewrite ffunE eqxx.
by rewrite -leqNgt => le; apply/existsP; exists l; rewrite ffunE lj.
Qed.

(* The room G without its corner i is the room H without its corner j. *)
Let adjacent (x y : corners * I) := [/\ x.2 != y.2, x.1 y.2 != None, y.1 x.2 = x.1 y.2
  & forall l, l != x.2 -> l != y.2 -> y.1 l = x.1 l].

Let next_room G i l0 : room G -> l0 != i -> G l0 != None -> exists H j, room H /\ adjacent (G, i) (H, j).
Proof.
move=> rG l0i some0.
have [|j /andP[ji some] least] := @arg_minnP _ l0 (fun l => (l != i) && (G l != None)) (fun l => height i (G l)).
  by rewrite l0i.
have ij : i != j by rewrite eq_sym.
pose G' := [ffun l => if l == i then G j else G l].
have [l lj|l o lj|H rH E] := @complete G' j.
- rewrite ffunE; case: (eqVneq l i) => [->|li] somel k kj kl; rewrite ffunE.
    by rewrite (negbTE kl) corner_lt.
  case: (eqVneq k i) => [->|ki]; last exact: corner_lt.
  rewrite ltn_neqAle least ?li // andbT (inj_eq (@distinct i)).
  by apply: contraTneq (corner_lt rG some lj) => ->; rewrite ltnn.
- move=> somel /aboveP up; apply: (@leq_trans (height j (G j))); last first.
    by move: somel; rewrite ffunE; case: ifP => // _ somel; rewrite ltnW // corner_lt // eq_sym.
  rewrite ltn_neqAle (inj_eq (@distinct j)); apply/andP; split.
    by apply/eqP => E; have := up _ i ij; rewrite E ffunE eqxx ltnn => /(_ some).
  apply/(corner_highest rG)/aboveP => someo k kj; apply: leq_ltn_trans (up someo k kj).
  by rewrite ffunE; case: eqP => // ->; rewrite ltnW // corner_lt.
by exists H, j; split=> //; split=> //= [|l /negbTE li lj]; rewrite E // ffunE ?eqxx ?li.
Qed.

Let one_next_room x y z : room y.1 -> room z.1 -> adjacent x y -> adjacent x z -> y = z.
Proof.
case: x y z => G i [H j] [H' k] /= rH rH' [/= ij somej Hi Hl] [/= ik somek H'i H'l].
case: (eqVneq j k) => [jk|jk].
  rewrite -jk in H'i H'l *; congr (_, _); apply: (@same_room _ _ j) => // l lj.
  by case: (eqVneq l i) => [->|li]; [rewrite Hi | rewrite Hl ?H'l].
have := @corner_lt H k i rH; rewrite Hi Hl 1?eq_sym // eq_sym => /(_ somek ik)/ltnW.
have ji : j != i by rewrite eq_sym.
by have := @corner_lt H' j i rH'; rewrite H'i H'l // ltnNge => /(_ somej ij)/negbTE->.
Qed.

(* A side has its own colour. A door is a room without one corner, where the rest show all colours but one. *)
Let shade G l := oapp colour l (G l).
Let door (x : corners * I) := room x.1 && [forall l, (l != x.2) ==>
  (shade x.1 l != missing) && [forall k, (k != x.2) ==> (shade x.1 k == shade x.1 l) ==> (k == l)]].

Let doorP G i : reflect [/\ room G, forall l, l != i -> shade G l != missing
  & forall k l, k != i -> l != i -> shade G k = shade G l -> k = l] (door (G, i)).
Proof.
apply: (iffP andP) => /= [[rG /forall_inP ok]|[rG avoids once]]; split=> //.
- by move=> l /ok/andP[].
- by move=> k l ki /ok/andP[_ /forall_inP/(_ k ki)/implyP same] /eqP/same/eqP.
apply/forall_inP => l li; rewrite avoids //; apply/forall_inP => k ki.
by apply/implyP => /eqP/once->.
Qed.

(* Every door has a room on each side, but for one door to the outside. *)
Let doors_odd : odd #|[set x | door x]|.
Proof.
have [l|l o|G0 r0 sides] := @complete [ffun=> None] missing; rewrite ?ffunE //.
have {}sides l : l != missing -> G0 l = None by move/sides->; rewrite ffunE.
have entrance : door (G0, missing) by apply/doorP; split=> // [l lm|k l km lm]; rewrite /shade !sides.
rewrite (cardsD1 (G0, missing)) inE entrance /=; apply: (@paired_even _ adjacent).
- move=> [G i] [H j] [/= ij some Hi Hl]; split; first by apply: contra ij => /eqP[_ ->].
  by split=> //= [||l lj li]; rewrite ?Hi ?Hl // eq_sym.
- move=> [G i]; rewrite !inE => /andP[inner /doorP[rG avoids once]].
  case: (pickP (fun l => (l != i) && (G l != None))) => [l0 /andP[l0i some0]|none]; last first.
    have {}none l : l != i -> G l = None by move=> li; have := none l; rewrite /= li => /negbFE/eqP.
    have im : missing = i by apply/eqP/contraT => mi; have := avoids _ mi; rewrite /shade none //= eqxx.
    by case/eqP: inner; rewrite im (@same_room G G0 i) // => l li; rewrite none // sides // im.
  have [H [j [rH adj]]] := next_room rG l0i some0; exists (H, j) => //; have [/= ij some Hi Hl] := adj.
  have moved l : l != j -> tperm i j l != i /\ shade H l = shade G (tperm i j l).
    case: tpermP => [->|->|/eqP li _ lj]; rewrite ?eqxx // /shade ?Hi; last by rewrite Hl.
    by rewrite eq_sym; case: (G j) some.
  rewrite !inE; apply/andP; split.
    by apply: contra some => /eqP[HG jm]; rewrite -Hi HG sides // -jm.
  apply/doorP; split=> // [l /moved[li ->]|k l /moved[ki ->] /moved[li ->]]; first exact: avoids.
  by move/(once _ _ ki li)/perm_inj.
by move=> x y z _; rewrite !inE => /and3P[_ ry _] /and3P[_ rz _]; apply: one_next_room.
Qed.

(* A room with a repeated colour has two doors or none. *)
Lemma colourful_room : exists G : corners, [/\ injective (fun l => oapp colour l (G l)),
  forall i j, G j != None -> (height i (G i) <= height i (G j))%N
  & forall t, exists i, (height i (Some t) <= height i (G i))%N].
Proof.
case: (pickP (fun G => room G && injectiveb (shade G))) => [G /andP[rG /injectiveP once]|none].
  exists G; split=> // [i j some|t]; last by case/andP: rG => _ /forallP/(_ t)/existsP.
  by case: (eqVneq i j) => [->//|ij]; rewrite ltnW // corner_lt.
case/negP: doors_odd; apply/negP.
apply: (@paired_even _ (fun x y : corners * I => [/\ x.1 = y.1, y.2 != x.2 & shade x.1 y.2 = shade x.1 x.2])).
- move=> [G i] [H j] [/= <- ji E]; split; first by apply: contra ji => /eqP[->].
  by split; rewrite // eq_sym.
- move=> [G i]; rewrite inE => /doorP[rG avoids once].
  have [j ji E] : exists2 j, j != i & shade G j = shade G i.
    have := none G; rewrite /= rG => /negbT/injectivePn[k [l kl E]].
    case: (eqVneq k i) => [<-|ki]; first by exists l; rewrite // eq_sym.
    by case: (eqVneq l i) => [<-|li]; [exists k | rewrite (once k l) ?eqxx in kl].
  have moved l : l != j -> tperm i j l != i /\ shade G l = shade G (tperm i j l).
    by case: tpermP => [->|->|/eqP li _ lj]; rewrite ?eqxx.
  exists (G, j); rewrite // inE; apply/doorP; split=> // [l /moved[li ->]|k l /moved[ki ->] /moved[li ->]].
    exact: avoids.
  by move/(once _ _ ki li)/perm_inj.
move=> [G i] [H j] [H' k]; rewrite inE => /doorP[_ _ once] _ _ [/= <- ji Ej] [/= <- ki Ek].
by rewrite (once j k) // Ek.
Qed.
End Rooms.

(* For any colouring there are points g i, one of each colour i in a set C, such that no point is higher than all of
   them in every order of C. *)
Theorem scarf (I T : finType) (height : I -> T -> nat) (colour : T -> I) (point : T) :
  exists (C : {set I}) (g : I -> T), {in C, forall i, colour (g i) = i} /\
    forall t, exists2 i, i \in C & {in C, forall j, (height i t <= height i (g j))%N}.
Proof.
pose h i (o : option T) := if o is Some t then (height i t * #|T| + enum_rank t).+1 else 0%N.
have finer i s t : (h i (Some s) <= h i (Some t) -> height i s <= height i t)%N.
  have T0 : (0 < #|T|)%N by apply/card_gt0P; exists s.
  by rewrite ltnS => /(leq_div2r #|T|); rewrite !divnMDl // !divn_small // !addn0.
have [i [s|] [t|] // [] /(congr1 (modn^~ #|T|))|//|G [once ordered covers]] :=
  @colourful_room I T h colour (colour point).
  by rewrite !modnMDl !modn_small // => /val_inj/enum_rank_inj->.
have owner i : G i != None -> exists2 t, G (invF once i) = Some t & colour t = i.
  have := f_invF once i; case E: (G (invF once i)) => [t|] /=; first by exists t.
  by move<-; rewrite E.
exists [set i | G i != None], (fun i => odflt point (G (invF once i))); split=> [i|t].
  by rewrite inE => /owner[t ->].
have [i le] := covers t; exists i => [|j]; rewrite inE; first by case: (G i) le.
by case/owner=> s E _; rewrite E; apply/finer/(leq_trans le); rewrite -E ordered // E.
Qed.
