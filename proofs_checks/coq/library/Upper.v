(* The checker of the upper bound. The witness's exact terms grow long, so each is enclosed in a ball. *)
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

Definition moduli : vector -> vector := map BigZ.abs.

(* Nothing is proved of these two functions: their results are checked. *)
Fixpoint centres (p : vector) (steps : nat) (window closing : vector) : vector :=
  match steps with
  | O => window ++ closing
  | S steps' =>
      let longer := window ++ [(- dot p window / last p 1)%bigZ] in
      hd 0%bigZ longer :: centres p steps' (tl longer) closing
  end.

Fixpoint radii (p : vector) (steps : nat) (xs window : vector) : vector :=
  match steps with
  | O => window
  | S steps' =>
      let longer := window ++ [((BigZ.abs (dot p xs) + dot (moduli p) window - 1) / last p 1 + 1)%bigZ] in
      hd 0%bigZ longer :: radii p steps' (tl xs) (tl longer)
  end.

(* In each window, the recurrence leads from the earlier balls into the last one. *)
Fixpoint encloses (p : vector) (d windows : nat) (xs rs : vector) : bool :=
  match windows with
  | O => true
  | S others =>
      let room := (nth d p 0 * nth d rs 0)%bigZ in
      at_most (BigQ.Qz (BigZ.abs (dot p xs) + dot (moduli p) rs)%bigZ) (BigQ.Qz (room + room)%bigZ) &&
      encloses p d others (tl xs) (tl rs)
  end.

(* d^2 times the value at x / d. *)
Definition scaled_value '(Quadratic w h t) (d x : bigZ) : bigQ :=
  (w * BigQ.Qz (x * x)%bigZ - h * BigQ.Qz ((x + x) * d)%bigZ - t * BigQ.Qz (- d * d)%bigZ)%bigQ.

Definition is_convex '(Quadratic w _ _) := at_most 0%bigQ w.

Fixpoint scaled_total (qs : list quadratic) (xs rs : vector) (c d : bigZ) : bigQ :=
  match qs with
  | [] => 0%bigQ
  | q :: rest =>
      let x := (c + hd 0 xs)%bigZ in
      let r := hd 0%bigZ rs in
      BigQ.add_norm (BigQ.max (scaled_value q d (x + - r)%bigZ) (scaled_value q d (x + r)%bigZ))
        (scaled_total rest (tl xs) (tl rs) c d)
  end.

Definition check_balls P (upper : Q) (p xs rs : vector) (c d : bigZ) : bool :=
  let bound := BigQ.of_Q upper in
  let qs := quadratics P in
  (length p <=? S (order P))%nat && is_positive (nth (pred (length p)) p 0%bigZ) &&
  encloses p (pred (length p)) (size P - order P) xs rs &&
  (offset P || is_zero c) && is_positive d && at_most 0%bigQ bound && forallb is_convex qs &&
  at_most (scaled_total qs xs rs c d) (bound * bound * BigQ.Qz (d * d)%bigZ)%bigQ.

Definition check_upper P (upper : Q) (H : upper_hints) : bool :=
  let p := recurrence H in
  let steps := (size P - order P)%nat in
  let xs := centres p steps (opening H) (closing H) in
  let rs := radii p steps xs (scale 0%bigZ (opening H)) in
  check_balls P upper p xs (moduli rs) (constant H) (denominator H).

Lemma coordinate_tl xs l : coordinate (tl xs) l = coordinate xs (S l).
Proof. now destruct xs, l. Qed.

Lemma coordinate_moduli v : forall i, coordinate (moduli v) i = Rabs (coordinate v i).
Proof. unfold coordinate. induction v; intros [|i]; simpl; auto using zr_abs; now rewrite zr_0, Rabs_R0. Qed.

Definition leads_into (p m r : nat -> R) d k : Prop :=
  Rabs (sum (S d) (fun i => p i * m (k + i)%nat)) + sum d (fun i => Rabs (p i) * r (k + i)%nat)
    <= p d * r (k + d)%nat.

Lemma encloses_sound p d windows : length p = S d -> 0 < coordinate p d -> forall xs rs k,
  encloses p d windows xs rs = true -> (k < windows)%nat ->
  leads_into (coordinate p) (coordinate xs) (coordinate rs) d k.
Proof.
  intros L Last. induction windows; intros xs rs k H K; [lia|]. apply andb_prop in H as [First Rest].
  destruct k; unfold leads_into in *.
  - tests_passed. rewrite !zr_dot, (inner_sum p (S d)), (inner_sum (moduli p) (S d)) in First
      by (unfold moduli; now rewrite ?map_length, <- L).
    rewrite (sum_ext _ (fun i => coordinate (moduli p) i * coordinate rs i)
      (fun i => Rabs (coordinate p i) * coordinate rs i)) in First by (intros; now rewrite coordinate_moduli).
    fold (coordinate p d) (coordinate rs d) in First. cbn [sum Nat.add] in *.
    rewrite (Rabs_pos_eq (coordinate p d)) in First; lra.
  - specialize (IHwindows _ _ k Rest ltac:(lia)). rewrite coordinate_tl in IHwindows.
    erewrite (sum_ext (S d)), (sum_ext d); [exact IHwindows | |]; intros; cbv beta; now rewrite coordinate_tl.
Qed.

Lemma sum_near n (p x m r : nat -> R) : (forall i, Rabs (x i - m i) <= r i) ->
  Rabs (sum n (fun i => p i * x i) - sum n (fun i => p i * m i)) <= sum n (fun i => Rabs (p i) * r i).
Proof.
  intros Near. induction n; simpl; [split_Rabs; lra|].
  pose proof (Rmult_le_compat_l _ _ _ (Rabs_pos (p n)) (Near n)) as H. rewrite <- Rabs_mult in H.
  set (b := Rabs (p n)) in *. set (s := sum n (fun i => Rabs (p i) * r i)) in *. clearbody b s.
  clear Near. split_Rabs; lra.
Qed.

Lemma exact_sequence p m r d windows :
  0 < p d -> (forall l, 0 <= r l) -> (forall k, (k < windows)%nat -> leads_into p m r d k) ->
  exists x, (forall l, Rabs (x l - m l) <= r l) /\
    forall k, (k < windows)%nat -> sum (S d) (fun i => p i * x (k + i)%nat) = 0.
Proof.
  intros Last Radii. induction windows as [|n IH]; intros Leads.
  { exists m. split; [|lia]. intros l. specialize (Radii l). split_Rabs; lra. }
  destruct IH as (x & Near & Rec); auto.
  assert (exists y, sum d (fun i => p i * x (n + i)%nat) = - p d * y) as [y Y]
    by (exists (- sum d (fun i => p i * x (n + i)%nat) / p d); field; lra).
  exists (fun l => if l =? n + d then y else x l). split.
  - intros l. destruct (Nat.eqb_spec l (n + d)) as [->|]; auto.
    pose proof (sum_near d p _ _ _ (fun i => Near (n + i)%nat)) as H. cbv beta in H. rewrite Y in H.
    specialize (Leads n (le_n _)). unfold leads_into in Leads. cbn [sum] in Leads.
    set (s := sum d (fun i => Rabs (p i) * _)) in *. clearbody s. clear Near.
    apply (Rmult_le_reg_l (p d)); auto. split_Rabs; lra.
  - intros k K. destruct (Nat.eq_dec k n) as [->|].
    + cbn [sum]. rewrite Nat.eqb_refl, (sum_ext _ _ (fun i => p i * x (n + i)%nat)); [lra|].
      intros i I. destruct (Nat.eqb_spec (n + i) (n + d)); [lia | auto].
    + rewrite <- (Rec k) by lia. apply sum_ext. intros i I.
      destruct (Nat.eqb_spec (k + i) (n + d)); [lia | auto].
Qed.

Lemma convex_between w h a b x : 0 <= w -> a <= x <= b ->
  w * x * x - h * x <= w * a * a - h * a \/ w * x * x - h * x <= w * b * b - h * b.
Proof.
  intros W X. assert (w * a <= w * b) by nra. destruct (Rle_or_lt (w * (x + a)) h); [left | right]; nra.
Qed.

Lemma scaled_total_sound c d qs : forall xs rs x,
  forallb is_convex qs = true -> (forall l, Rabs (zr d * x l - zr c - coordinate xs l) <= coordinate rs l) ->
  total qs x * (zr d * zr d) <= qr (scaled_total qs xs rs c d).
Proof.
  induction qs as [|[w h t] qs IH]; intros xs rs x Convex Near; cbn [scaled_total total value].
  - rewrite qr_0. lra.
  - cbn [forallb is_convex] in Convex. apply andb_prop in Convex as [W Convex]. tests_passed.
    specialize (IH (tl xs) (tl rs) (fun l => x (S l)) Convex ltac:(intros; rewrite !coordinate_tl; apply Near)).
    specialize (Near O). rewrite qr_add.
    assert (Head : forall v, zr (hd 0%bigZ v) = coordinate v O) by now intros [].
    match goal with |- context [BigQ.max ?a ?b] => destruct (qr_max a b) as [A B]; set (m := BigQ.max a b) in * end.
    clearbody m. cbn [scaled_value] in A, B. autorewrite with meaning in A, B. rewrite !Head in A, B.
    destruct (convex_between (qr w) (2 * qr h * zr d) (zr c + coordinate xs O - coordinate rs O)
      (zr c + coordinate xs O + coordinate rs O) (zr d * x O) W); [split_Rabs | |]; lra.
Qed.

Theorem check_upper_sound P upper H :
  check_upper P upper H = true -> exists x, candidate P x /\ error P x <= Q2R upper.
Proof.
  unfold check_upper. generalize (recurrence H). intros p.
  generalize (centres p (size P - order P) (opening H) (closing H)). intros xs.
  generalize (radii p (size P - order P) xs (scale 0%bigZ (opening H))), (constant H), (denominator H).
  intros rs c d. unfold check_balls. rewrite !andb_true_iff.
  intros [[[[[[[Length Last] Encloses] Offset] D] Upper] Convex] Total]. tests_passed.
  assert (L : length p = S (pred (length p))) by (destruct p; auto; simpl in Last; rewrite zr_0 in Last; lra).
  destruct (exact_sequence (coordinate p) (coordinate xs) (coordinate (moduli rs)) _ (size P - order P) Last)
    as (x & Near & Rec).
  { intros. rewrite coordinate_moduli. apply Rabs_pos. }
  { intros k. now apply encloses_sound. }
  exists (fun l => (zr c + x l) / zr d). split.
  - exists (zr c / zr d). split.
    + intros E. rewrite E in Offset. apply is_zero_spec in Offset as ->. lra.
    + apply (recurrent_ext _ _ (fun l => / zr d * x l)); [intros; lra|].
      apply recurrent_scale. exists (coordinate p). split.
      * exists (pred (length p)). split; [lia | now apply Rgt_not_eq].
      * intros k K. rewrite <- inner_sum, (inner_sum _ (S (pred (length p)))) by lia. apply Rec. lia.
  - rewrite error_by_quadratics, <- (sqrt_square (Q2R upper)) by auto. apply sqrt_le_1_alt.
    apply (Rmult_le_reg_r (zr d * zr d)); [nra|].
    eapply Rle_trans; [apply scaled_total_sound; auto | exact Total].
    intros l. eapply Rle_trans; [|apply Near]. right. f_equal. field. lra.
Qed.
