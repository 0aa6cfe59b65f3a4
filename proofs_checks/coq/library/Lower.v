(* The checker of the lower bound. *)
From Coq Require Import Bool List QArith Reals Lra.
From Bignums Require Import BigZ BigQ.
From HankelExact Require Import Statement Sums Numbers Covering Cones Quadratics.
Import ListNotations.
Local Open Scope R_scope.

(* The samples are the problem in whole numbers, perhaps rounded: quadratic l of the squared error is
   at least  share * (target l - zoom * x l)^2 / slack l + floor l.  *)
Record lower_hints := {
  zoom : bigZ;
  share : bigQ;
  samples : list sample;
  floors : list bigQ;
  level : bigQ;
  basis : list vector;
  trees : list tree
}.

Definition is_nonnegative '(Quadratic w h t) : bool :=
  at_most 0%bigQ w && at_most 0%bigQ t && at_most (h * h)%bigQ (w * t)%bigQ.

Definition excess (zoom : bigZ) (share : bigQ) '(Quadratic w h t) '(Sample y s) (floor : bigQ) :=
  let z := BigQ.Qz zoom in let y := BigQ.Qz y in let s := BigQ.Qz s in
  Quadratic (s * w - share * z * z)%bigQ (s * h - share * z * y)%bigQ (s * (t - floor) - share * y * y)%bigQ.

Fixpoint dominate zoom share qs samples floors : bool :=
  match qs, samples, floors with
  | [], [], [] => true
  | q :: qs', y :: samples', floor :: floors' =>
      is_nonnegative (excess zoom share q y floor) && dominate zoom share qs' samples' floors'
  | _, _, _ => false
  end.

Definition check_lower P (lower : Q) (H : lower_hints) : bool :=
  let bound := BigQ.of_Q lower in
  (length (samples H) =? size P)%nat && forallb has_slack (samples H) && at_most 0%bigQ (share H) &&
  dominate (zoom H) (share H) (quadratics P) (samples H) (floors H) &&
  at_most (bound * bound)%bigQ (fold_right BigQ.add_norm (share H * level H)%bigQ (floors H)) &&
  if at_most (level H) 0%bigQ then true
  else check_covering (settles (order P) (offset P) (samples H) (level H)) (S (order P)) (basis H) (trees H).

Lemma is_nonnegative_sound q x : is_nonnegative q = true -> 0 <= value q x.
Proof.
  destruct q as [w h t]. cbn [is_nonnegative value]. rewrite !andb_true_iff. intros [[W T] D].
  tests_passed. destruct W as [W|W].
  - pose proof (pow2_ge_0 (qr w * x - qr h)). apply (Rmult_le_reg_l (qr w)); lra.
  - rewrite <- W in *. replace (qr h) with 0 by nra. lra.
Qed.

Lemma dominate_sound zoom share start qs : forall samples floors x,
  forallb has_slack samples = true -> dominate zoom share qs samples floors = true ->
  qr share * distance samples (fun l => zr zoom * x l) + qr (fold_right BigQ.add_norm start floors)
    <= total qs x + qr start.
Proof.
  induction qs as [|[w h t] qs IH]; intros [|[y s] samples] [|floor floors] x Slack D; try discriminate.
  - simpl. lra.
  - cbn [forallb has_slack dominate] in *.
    apply andb_prop in Slack as [Positive Slack]. apply andb_prop in D as [First D].
    specialize (IH _ _ (fun l => x (S l)) Slack D). apply (is_nonnegative_sound _ (x O)) in First.
    tests_passed. cbn [excess value total distance fold_right] in *. autorewrite with meaning in *.
    set (d := _ / zr s). assert (E : (zr y - zr zoom * x O) ^ 2 = d * zr s) by (unfold d; field; lra).
    apply (f_equal (Rmult (qr share))) in E.
    enough (qr share * d + qr floor <= qr w * x O * x O - 2 * qr h * x O + qr t) by lra.
    apply (Rmult_le_reg_l (zr s)); lra.
Qed.

Theorem check_lower_sound P lower H :
  check_lower P lower H = true -> forall x, candidate P x -> Q2R lower <= error P x.
Proof.
  unfold check_lower. rewrite !andb_true_iff, Nat.eqb_eq.
  intros [[[[[Size Slack] Share] D] Bound] Covered] x (c & Offset & Rec).
  assert (Far : qr (level H) <= distance (samples H) (fun l => zr (zoom H) * x l)).
  { destruct (at_most (level H) 0%bigQ) eqn:Level.
    - tests_passed. eapply Rle_trans; eauto using distance_nonnegative.
    - apply (cone_rule _ _ _ _ _ _ _ (zr (zoom H) * c) Slack Covered).
      + intros. rewrite Offset by auto. ring.
      + rewrite Size. eapply recurrent_ext, (recurrent_scale _ _ (zr (zoom H))), Rec. intros. simpl. ring. }
  apply (dominate_sound _ _ (share H * level H)%bigQ _ _ _ x Slack) in D. tests_passed. rewrite qr_mul in D.
  rewrite error_by_quadratics. eapply Rle_trans; [apply Rle_abs|].
  rewrite <- sqrt_Rsqr_abs. apply sqrt_le_1_alt. unfold Rsqr. nra.
Qed.
