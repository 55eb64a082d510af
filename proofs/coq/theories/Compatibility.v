(* Lets one set of proofs build on mathcomp 1.15 and on mathcomp 2, which has renamed many lemmas. The proofs use the
   old names. To use another, add its new name to `placeholder` and its old name to `OldNames`.

   Coq has no conditional compilation, but a later import hides an earlier one. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum.

(* On mathcomp 1.15 the new names must mean something. On mathcomp 2 the import below hides these. *)
Module Placeholders.
Variant placeholder :=
  | rmorphXn | lerN2 | ltrN2 | lerNr | ltrNr | lerNl | ltrNl | gtrN | lerD2l | lerD2r | ltrD2l | ltrD2r | lerD
  | ler_ltD | ltr_leD | ltrD | lerB | ler_ltB | ltr_leB | ltrB | lerBlDr | ltrBlDr | lerBrDr | ltrBrDr | lerBlDl
  | ltrBlDl | lerBrDl | ltrBrDl | lerDl | ltrDl | lerDr | ltrDr | gerDl | gtrDl | gerDr | gtrDr | ler_wpDl | ltr_wpDl
  | ltr_pwDl | ltr_pDl | ler_wpDr | ltr_wpDr | ltr_pwDr | ltr_pDr | ler_pM2l | ltr_pM2l | ler_pM2r | ltr_pM2r
  | ler_nM2l | ltr_nM2l | ler_nM2r | ltr_nM2r | ler_wpM2l | ler_wpM2r | ler_wnM2l | ler_wnM2r | ler_pM | ltr_pM
  | ler_pMn2r | ltr_pMn2r | ltr_wMn2r | ltr_wpMn2r | ler_wMn2r | ltrMn2r | ler_wpMn2l | ler_pMn2l | ltr_pMn2l
  | ger_pMl | gtr_pMl | ger_pMr | gtr_pMr | ler_pMl | ltr_pMl | ler_pMr | ltr_pMr | ger_nMl | gtr_nMl | ger_nMr
  | gtr_nMr | ler_nMl | ltr_nMl | ler_nMr | ltr_nMr | ler_peMl | ler_peMr | ler_piMl | ler_piMr | ler_iXnr | ltr_iXnr
  | ler_eXnr | ltr_eXnr | ltr_eXn2l | ler_pV2 | ltr_pV2 | minr_pMr | maxr_pMr | minr_pMl | maxr_pMl | ler_normB
  | ler_distD | lerB_normD | lerB_dist | ler_dist_normD | lef_pV2 | ltf_pV2 | ler_pdivlMr | ltr_pdivlMr | ler_pdivrMr
  | ltr_pdivrMr | ler_pdivlMl | ltr_pdivlMl | ler_pdivrMl | ltr_pdivrMl | ler_ndivlMr | ltr_ndivlMr | ler_ndivrMr
  | ltr_ndivrMr | ler_ndivlMl | ltr_ndivlMl | ler_ndivrMl | ltr_ndivrMl | ltr_distlDr | ler_distlDr | ltr_distlBl
  | ler_distlBl | le_min | lt_min | gt_min | le_max | ge_max | lt_max | gt_max | ge_min | lerMn2r | ler_normD
  | lerXn2r | ltrXn2r | ler_pXn2r | ltr_pXn2r | ler_wiXn2l | ler_weXn2l | ltr_iXn2l | ler_iXn2l | ler_eXn2l.
End Placeholders.
Import Placeholders Order.TTheory GRing.Theory Num.Theory.

(* On mathcomp 1.15 the export below hides these. *)
Module OldNames.
  Notation rmorphX := rmorphXn. Notation ler_opp2 := lerN2. Notation ltr_opp2 := ltrN2. Notation ler_oppr := lerNr.
  Notation ltr_oppr := ltrNr. Notation ler_oppl := lerNl. Notation ltr_oppl := ltrNl. Notation gtr_opp := gtrN.
  Notation ler_add2l := lerD2l. Notation ler_add2r := lerD2r. Notation ltr_add2l := ltrD2l.
  Notation ltr_add2r := ltrD2r. Notation ler_add := lerD. Notation ler_lt_add := ler_ltD.
  Notation ltr_le_add := ltr_leD. Notation ltr_add := ltrD. Notation ler_sub := lerB. Notation ler_lt_sub := ler_ltB.
  Notation ltr_le_sub := ltr_leB. Notation ltr_sub := ltrB. Notation ler_subl_addr := lerBlDr.
  Notation ltr_subl_addr := ltrBlDr. Notation ler_subr_addr := lerBrDr. Notation ltr_subr_addr := ltrBrDr.
  Notation ler_subl_addl := lerBlDl. Notation ltr_subl_addl := ltrBlDl. Notation ler_subr_addl := lerBrDl.
  Notation ltr_subr_addl := ltrBrDl. Notation ler_addl := lerDl. Notation ltr_addl := ltrDl.
  Notation ler_addr := lerDr. Notation ltr_addr := ltrDr. Notation ger_addl := gerDl. Notation gtr_addl := gtrDl.
  Notation ger_addr := gerDr. Notation gtr_addr := gtrDr. Notation ler_paddl := ler_wpDl.
  Notation ltr_paddl := ltr_wpDl. Notation ltr_spaddl := ltr_pwDl. Notation ltr_spsaddl := ltr_pDl.
  Notation ler_paddr := ler_wpDr. Notation ltr_paddr := ltr_wpDr. Notation ltr_spaddr := ltr_pwDr.
  Notation ltr_spsaddr := ltr_pDr. Notation ler_pmul2l := ler_pM2l. Notation ltr_pmul2l := ltr_pM2l.
  Notation ler_pmul2r := ler_pM2r. Notation ltr_pmul2r := ltr_pM2r. Notation ler_nmul2l := ler_nM2l.
  Notation ltr_nmul2l := ltr_nM2l. Notation ler_nmul2r := ler_nM2r. Notation ltr_nmul2r := ltr_nM2r.
  Notation ler_wpmul2l := ler_wpM2l. Notation ler_wpmul2r := ler_wpM2r. Notation ler_wnmul2l := ler_wnM2l.
  Notation ler_wnmul2r := ler_wnM2r. Notation ler_pmul := ler_pM. Notation ltr_pmul := ltr_pM.
  Notation ler_pmuln2r := ler_pMn2r. Notation ltr_pmuln2r := ltr_pMn2r. Notation ltr_wmuln2r := ltr_wMn2r.
  Notation ltr_wpmuln2r := ltr_wpMn2r. Notation ler_wmuln2r := ler_wMn2r. Notation ltr_muln2r := ltrMn2r.
  Notation ler_wpmuln2l := ler_wpMn2l. Notation ler_pmuln2l := ler_pMn2l. Notation ltr_pmuln2l := ltr_pMn2l.
  Notation ger_pmull := ger_pMl. Notation gtr_pmull := gtr_pMl. Notation ger_pmulr := ger_pMr.
  Notation gtr_pmulr := gtr_pMr. Notation ler_pmull := ler_pMl. Notation ltr_pmull := ltr_pMl.
  Notation ler_pmulr := ler_pMr. Notation ltr_pmulr := ltr_pMr. Notation ger_nmull := ger_nMl.
  Notation gtr_nmull := gtr_nMl. Notation ger_nmulr := ger_nMr. Notation gtr_nmulr := gtr_nMr.
  Notation ler_nmull := ler_nMl. Notation ltr_nmull := ltr_nMl. Notation ler_nmulr := ler_nMr.
  Notation ltr_nmulr := ltr_nMr. Notation ler_pemull := ler_peMl. Notation ler_pemulr := ler_peMr.
  Notation ler_pimull := ler_piMl. Notation ler_pimulr := ler_piMr. Notation ler_iexpr := ler_iXnr.
  Notation ltr_iexpr := ltr_iXnr. Notation ler_eexpr := ler_eXnr. Notation ltr_eexpr := ltr_eXnr.
  Notation ltr_eexpn2l := ltr_eXn2l. Notation ler_pinv := ler_pV2. Notation ltr_pinv := ltr_pV2.
  Notation minr_pmulr := minr_pMr. Notation maxr_pmulr := maxr_pMr. Notation minr_pmull := minr_pMl.
  Notation maxr_pmull := maxr_pMl. Notation ler_norm_sub := ler_normB. Notation ler_dist_add := ler_distD.
  Notation ler_sub_norm_add := lerB_normD. Notation ler_sub_dist := lerB_dist.
  Notation ler_dist_norm_add := ler_dist_normD. Notation lef_pinv := lef_pV2. Notation ltf_pinv := ltf_pV2.
  Notation ler_pdivl_mulr := ler_pdivlMr. Notation ltr_pdivl_mulr := ltr_pdivlMr.
  Notation ler_pdivr_mulr := ler_pdivrMr. Notation ltr_pdivr_mulr := ltr_pdivrMr.
  Notation ler_pdivl_mull := ler_pdivlMl. Notation ltr_pdivl_mull := ltr_pdivlMl.
  Notation ler_pdivr_mull := ler_pdivrMl. Notation ltr_pdivr_mull := ltr_pdivrMl.
  Notation ler_ndivl_mulr := ler_ndivlMr. Notation ltr_ndivl_mulr := ltr_ndivlMr.
  Notation ler_ndivr_mulr := ler_ndivrMr. Notation ltr_ndivr_mulr := ltr_ndivrMr.
  Notation ler_ndivl_mull := ler_ndivlMl. Notation ltr_ndivl_mull := ltr_ndivlMl.
  Notation ler_ndivr_mull := ler_ndivrMl. Notation ltr_ndivr_mull := ltr_ndivrMl.
  Notation ltr_distl_addr := ltr_distlDr. Notation ler_distl_addr := ler_distlDr.
  Notation ltr_distl_subl := ltr_distlBl. Notation ler_distl_subl := ler_distlBl. Notation le_minr := le_min.
  Notation lt_minr := lt_min. Notation lt_minl := gt_min. Notation le_maxr := le_max. Notation le_maxl := ge_max.
  Notation lt_maxr := lt_max. Notation lt_maxl := gt_max. Notation le_minl := ge_min. Notation ler_muln2r := lerMn2r.
  Notation ler_norm_add := ler_normD. Notation ler_expn2r := lerXn2r. Notation ltr_expn2r := ltrXn2r.
  Notation ler_pexpn2r := ler_pXn2r. Notation ltr_pexpn2r := ltr_pXn2r. Notation ler_wiexpn2l := ler_wiXn2l.
  Notation ler_weexpn2l := ler_weXn2l. Notation ltr_iexpn2l := ltr_iXn2l. Notation ler_iexpn2l := ler_iXn2l.
  Notation ler_eexpn2l := ler_eXn2l.
End OldNames.
Export OldNames Order.TTheory GRing.Theory Num.Theory.

(* The type T with its canonical finite structure. mathcomp 2 has dropped its own notation for it. *)
Notation "[ 'finType' 'of' T ]" := ltac:(let S := constr:((fun (S : finType) (_ : phant S) => S) _ (Phant T)) in
  let S := eval cbv beta in S in exact S) (at level 0, only parsing) : form_scope.
