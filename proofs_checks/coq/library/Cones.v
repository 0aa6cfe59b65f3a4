(* The cone rule: no recurrent sequence is near the samples.

   For a multiplier m and a sequence x, the map p -> <p * m, x> is linear, and is 0 at x's recurrence.
   If x is near the samples, Cauchy-Schwarz makes it positive at every vertex of a cell. *)
From Coq Require Import Bool List Reals Lia Lra.
From Bignums Require Import BigZ BigQ.
From HankelExact Require Import Statement Sums Numbers Covering.
Import ListNotations.
Local Open Scope R_scope.

(* A slack is the inverse of a weight. *)
Inductive sample := Sample (target slack : bigZ).

Fixpoint distance (samples : list sample) (x : nat -> R) : R :=
  match samples with
  | [] => 0
  | Sample y s :: rest => (zr y - x O) ^ 2 / zr s + distance rest (fun l => x (S l))
  end.

Definition has_slack '(Sample _ s) := is_positive s.

Fixpoint gain (n : vector) (samples : list sample) : bigZ :=
  match n, samples with a :: n', Sample y _ :: rest => (a * y + gain n' rest)%bigZ | _, _ => 0%bigZ end.

Fixpoint norm (n : vector) (samples : list sample) : bigZ :=
  match n, samples with
  | a :: n', Sample _ s :: rest => (BigZ.square a * s + norm n' rest)%bigZ
  | _, _ => 0%bigZ
  end.

(* The plane normal to n is at a squared distance of at least [level] from the samples. *)
Definition separates samples (level : bigQ) (n : vector) : bool :=
  let g := gain n samples in
  (length n <=? length samples) && is_positive g &&
  at_most (level * BigQ.Qz (norm n samples))%bigQ (BigQ.Qz (BigZ.square g)).

(* A multiplier whose sum is 0 does not see an offset. *)
Definition settles (r : nat) (has_offset : bool) samples level (multiplier : vector) cell : bool :=
  (length multiplier + r <=? length samples) &&
  (negb has_offset || is_zero (fold_right BigZ.add 0%bigZ multiplier)) &&
  forallb (fun v => (length v <=? S r) && separates samples level (convolve v multiplier)) cell.

Lemma square_over a s : 0 < s -> 0 <= a ^ 2 / s.
Proof. intros. apply Rmult_le_pos; [apply pow2_ge_0 | now apply Rlt_le, Rinv_0_lt_compat]. Qed.

Lemma distance_nonnegative samples : forallb has_slack samples = true -> forall x, 0 <= distance samples x.
Proof.
  induction samples as [|[y s] rest IH]; cbn [distance forallb has_slack]; intros; [lra|].
  tests_passed. apply Rplus_le_le_0_compat; auto using square_over.
Qed.

Lemma cauchy_schwarz t n : forall samples x,
  forallb has_slack samples = true -> (length n <= length samples)%nat ->
  2 * t * (zr (gain n samples) - inner n x) <= t * t * zr (norm n samples) + distance samples x.
Proof.
  induction n as [|a n IH]; intros samples x S L.
  - pose proof (distance_nonnegative samples S x). simpl. rewrite zr_0. lra.
  - destruct samples as [|[y s] rest]; simpl in L; [lia|].
    cbn [forallb has_slack] in S. apply andb_prop in S as [S Rest]. tests_passed.
    specialize (IH rest (fun l => x (Datatypes.S l)) Rest ltac:(lia)).
    pose proof (square_over (zr y - x O - t * zr a * zr s) _ S) as H.
    replace (_ / _) with ((zr y - x O) ^ 2 / zr s - 2 * t * zr a * (zr y - x O) + t * t * zr a * zr a * zr s)
      in H by (field; lra).
    cbn [gain norm inner distance]. autorewrite with meaning. lra.
Qed.

Lemma separates_sound samples level n x :
  forallb has_slack samples = true -> separates samples level n = true ->
  distance samples x < qr level -> 0 < inner n x.
Proof.
  unfold separates. rewrite !andb_true_iff. intros S [[L G] N] Near.
  pose proof (distance_nonnegative samples S x). tests_passed.
  assert (exists t, qr level = t * zr (gain n samples)) as [t E]
    by (exists (qr level / zr (gain n samples)); field; lra).
  pose proof (cauchy_schwarz t n samples x S L). rewrite E in *.
  assert (0 < t) by nra. assert (t * zr (norm n samples) <= zr (gain n samples)) by nra. nra.
Qed.

Lemma positive_on_cell n f cell : forall p,
  (forall v, In v cell -> 0 < sum n (fun i => coordinate v i * f i)) -> contains cell p ->
  (forall i, p i = 0) \/ 0 < sum n (fun i => p i * f i).
Proof.
  induction cell as [|v rest IH]; intros p V C; auto. destruct C as (c & Hc & C).
  pose proof (V v (or_introl eq_refl)).
  assert (E : sum n (fun i => p i * f i) =
    sum n (fun i => (p i - c * coordinate v i) * f i) + c * sum n (fun i => coordinate v i * f i)).
  { rewrite <- sum_scale, <- sum_plus. apply sum_ext. intros. ring. }
  destruct (IH _ (fun u I => V u (or_intror I)) C) as [Z|]; [|right; nra].
  destruct Hc as [|<-]; [right | left; intros i; specialize (Z i); lra].
  rewrite E, sum_zero by (intros; rewrite Z; ring). nra.
Qed.

Lemma inner_shift c v : forall x,
  inner v x = inner v (fun k => x k - c) + c * zr (fold_right BigZ.add 0%bigZ v).
Proof. induction v; intros; simpl; [|rewrite IHv]; autorewrite with meaning; ring. Qed.

Lemma settles_sound r has_offset samples level x c p multiplier cell :
  forallb has_slack samples = true -> distance samples x < qr level ->
  (has_offset = false -> c = 0) -> (exists i, p i <> 0) ->
  (forall k, (k + r < length samples)%nat -> sum (S r) (fun i => p i * (x (k + i)%nat - c)) = 0) ->
  settles r has_offset samples level multiplier cell = true -> ~ contains cell p.
Proof.
  unfold settles. rewrite !andb_true_iff, Nat.leb_le.
  intros Slack Near Offset [i0 N] Rec [[L O] V] C. rewrite forallb_forall in V.
  set (f i := inner multiplier (fun k => x (i + k)%nat)).
  assert (Blind : c * zr (fold_right BigZ.add 0%bigZ multiplier) = 0).
  { destruct has_offset; [apply is_zero_spec in O as -> | rewrite Offset by auto]; ring. }
  destruct (positive_on_cell (S r) f cell p) as [Z|Positive]; auto.
  - intros v I. apply V, andb_prop in I as [Lv Sv]. apply Nat.leb_le in Lv.
    unfold f. rewrite <- inner_sum, <- inner_convolve by auto. eapply separates_sound; eauto.
  - apply Rgt_not_eq in Positive. apply Positive.
    rewrite (sum_ext _ _ (fun i => sum (length multiplier)
      (fun k => coordinate multiplier k * (p i * (x (k + i)%nat - c))))).
    + rewrite sum_swap. apply sum_zero. intros. rewrite sum_scale, Rec by lia. ring.
    + intros. unfold f. rewrite (inner_shift c), Blind, Rplus_0_r, (inner_sum _ _ _ (le_n _)), <- sum_scale.
      apply sum_ext. intros k _. rewrite (Nat.add_comm k). ring.
Qed.

Theorem cone_rule r has_offset samples level basis trees x c :
  forallb has_slack samples = true ->
  check_covering (settles r has_offset samples level) (S r) basis trees = true ->
  (has_offset = false -> c = 0) -> recurrent r (length samples) (fun l => x l - c) ->
  qr level <= distance samples x.
Proof.
  intros Slack Covered Offset (p & (i0 & I & N) & Rec). apply Rnot_lt_le. intros Near.
  assert (exists s, s <> 0 /\ 0 <= s * p r) as (s & ? & ?)
    by (destruct (Rle_or_lt 0 (p r)); [exists 1 | exists (-1)]; lra).
  refine (check_covering_sound _ (fun i => if i <=? r then s * p i else 0) _ r basis trees Covered _ _).
  - intros multiplier cell. apply (settles_sound _ _ _ _ x c); auto.
    + exists i0. rewrite leb_correct by auto. auto using Rmult_integral_contrapositive_currified.
    + intros k K. transitivity (s * 0); [|ring]. rewrite <- (Rec k K) at 1. rewrite <- sum_scale.
      apply sum_ext. intros. rewrite leb_correct by lia. ring.
  - now rewrite Nat.leb_refl.
  - intros. now rewrite leb_correct_conv.
Qed.
