(* The checker of the upper bound. *)
From Coq Require Import Bool List QArith Reals Lia Lra.
From Bignums Require Import BigZ BigQ.
From HankelExact Require Import Statement Sums Numbers Quadratics.
Import ListNotations.
Local Open Scope R_scope.

(* The witness is (constant + a sequence) / denominator. The sequence starts with [opening], goes on by
   the recurrence, whose last coefficient is positive, and ends with [closing], which is free. *)
Record upper_hints := {
  recurrence : vector;
  opening : vector;
  closing : vector;
  constant : bigZ;
  denominator : bigZ
}.

(* Nothing is proved of this function: its result is checked. *)
Fixpoint continue (p : vector) (steps : nat) (window closing : vector) : vector :=
  match steps with
  | O => window ++ closing
  | S steps' =>
      let longer := window ++ [(- dot p window / last p 1)%bigZ] in
      hd 0%bigZ longer :: continue p steps' (tl longer) closing
  end.

Fixpoint obeys (p : vector) (windows : nat) (xs : vector) : bool :=
  match windows with O => true | S others => is_zero (dot p xs) && obeys p others (tl xs) end.

(* d^2 times the squared error of (c + xs) / d. *)
Fixpoint scaled_total (qs : list quadratic) (xs : vector) (c d dd : bigZ) : bigQ :=
  match qs with
  | [] => 0%bigQ
  | Quadratic w h t :: rest =>
      let x := (c + hd 0 xs)%bigZ in
      BigQ.add_norm
        (w * BigQ.Qz (BigZ.square x) - h * BigQ.Qz ((x + x) * d)%bigZ - t * BigQ.Qz (- dd)%bigZ)%bigQ
        (scaled_total rest (tl xs) c d dd)
  end.

Definition check_witness P (upper : Q) (p xs : vector) (c d : bigZ) : bool :=
  let bound := BigQ.of_Q upper in
  let dd := BigZ.square d in
  (length p <=? S (order P))%nat && is_positive (nth (pred (length p)) p 0%bigZ) &&
  obeys p (size P - order P) xs && (offset P || is_zero c) && is_positive d && at_most 0%bigQ bound &&
  at_most (scaled_total (quadratics P) xs c d dd) (bound * bound * BigQ.Qz dd)%bigQ.

(* With this factor in all numbers, each division of [continue] is exact. *)
Definition check_upper P (upper : Q) (H : upper_hints) : bool :=
  let p := recurrence H in
  let steps := (size P - order P)%nat in
  let factor := BigZ.pow_N (last p 1%bigZ) (N.of_nat steps) in
  let xs := continue p steps (scale factor (opening H)) (scale factor (closing H)) in
  check_witness P upper p xs (factor * constant H)%bigZ (factor * denominator H)%bigZ.

Lemma coordinate_tl xs l : coordinate (tl xs) l = coordinate xs (S l).
Proof. now destruct xs, l. Qed.

Lemma obeys_sound p windows : forall xs k,
  obeys p windows xs = true -> (k < windows)%nat -> inner p (fun i => coordinate xs (k + i)) = 0.
Proof.
  induction windows; intros xs k H K; [lia|]. apply andb_prop in H as [First Rest]. destruct k.
  - apply is_zero_spec in First. now rewrite zr_dot in First.
  - rewrite <- (IHwindows _ k Rest) by lia. apply inner_ext. intros. now rewrite coordinate_tl.
Qed.

Lemma scaled_total_spec c d qs : forall xs x,
  (forall l, zr c + coordinate xs l = zr d * x l) ->
  qr (scaled_total qs xs c d (BigZ.square d)) = total qs x * (zr d * zr d).
Proof.
  induction qs as [|[w h t] qs IH]; intros xs x E; cbn [scaled_total total value].
  - rewrite qr_0. ring.
  - autorewrite with meaning. rewrite (IH _ (fun l => x (S l))) by (intros; now rewrite coordinate_tl).
    replace (zr (hd 0%bigZ xs)) with (coordinate xs O) by now destruct xs. rewrite E. ring.
Qed.

Theorem check_upper_sound P upper H :
  check_upper P upper H = true -> exists x, candidate P x /\ error P x <= Q2R upper.
Proof.
  unfold check_upper. generalize (recurrence H). intros p.
  generalize (BigZ.pow_N (last p 1%bigZ) (N.of_nat (size P - order P))). intros factor.
  generalize (continue p (size P - order P) (scale factor (opening H)) (scale factor (closing H))),
    (factor * constant H)%bigZ, (factor * denominator H)%bigZ.
  intros xs c d. unfold check_witness. rewrite !andb_true_iff.
  intros [[[[[[Length Last] Obeys] Offset] D] Upper] Total]. tests_passed.
  exists (fun l => (zr c + coordinate xs l) / zr d). split.
  - exists (zr c / zr d). split.
    + intros E. rewrite E in Offset. apply is_zero_spec in Offset as ->. lra.
    + apply (recurrent_ext _ _ (fun l => / zr d * coordinate xs l)); [intros; lra|].
      apply recurrent_scale. exists (coordinate p). split.
      * exists (pred (length p)). split; [lia | now apply Rgt_not_eq].
      * intros k K. rewrite <- inner_sum by auto. apply (obeys_sound _ _ _ _ Obeys). lia.
  - rewrite error_by_quadratics, <- (sqrt_square (Q2R upper)) by auto. apply sqrt_le_1_alt.
    apply (Rmult_le_reg_r (zr d * zr d)); [nra|].
    rewrite <- (scaled_total_spec c d _ xs); auto. intros. field. lra.
Qed.
