(* Cells are cones of recurrences. The orthants of a triangular basis, split along edges, cover them all. *)
From Coq Require Import Bool List Reals Lia Lra Fourier_util.
From Bignums Require Import BigZ.
From HankelExact Require Import Statement Sums Numbers.
Import ListNotations.
Local Open Scope R_scope.

(* [Split i j a b] moves vertex j to the front, and then what is now vertex i. Of the first two
   vertices u and v, it replaces u by a u + b v in one half, and v in the other. *)
Inductive tree :=
  | Cell (multiplier : vector)
  | Split (i j : nat) (a b : bigZ) (first second : tree).

Fixpoint to_front (i : nat) (cell : list vector) : list vector :=
  match i, cell with
  | S i', u :: rest => match to_front i' rest with v :: others => v :: u :: others | [] => cell end
  | _, _ => cell
  end.

Fixpoint check_tree (settles : vector -> list vector -> bool) (t : tree) (cell : list vector) : bool :=
  match t with
  | Cell multiplier => settles multiplier cell
  | Split i j a b first second =>
      match to_front i (to_front j cell) with
      | u :: v :: rest =>
          let middle := add (scale a u) (scale b v) in
          is_positive a && is_positive b &&
          check_tree settles first (middle :: v :: rest) && check_tree settles second (u :: middle :: rest)
      | _ => false
      end
  end.

(* The vectors have the lengths n, ..., 1, and none ends in 0. *)
Fixpoint is_triangular (n : nat) (basis : list vector) : bool :=
  match n, basis with
  | O, [] => true
  | S m, v :: rest => (length v <=? n) && is_positive (nth m v 0%bigZ) && is_triangular m rest
  | _, _ => false
  end.

Fixpoint orthants (basis : list vector) : list (list vector) :=
  match basis with
  | [] => [[]]
  | v :: rest => let cells := orthants rest in map (cons v) cells ++ map (cons (scale (-1)%bigZ v)) cells
  end.

Fixpoint check_trees settles (trees : list tree) (cells : list (list vector)) : bool :=
  match trees, cells with
  | _, [] => true
  | t :: trees', cell :: cells' => check_tree settles t cell && check_trees settles trees' cells'
  | [], _ => false
  end.

(* p and -p are one recurrence, so the first vector keeps its sign. *)
Definition check_covering settles (n : nat) (basis : list vector) (trees : list tree) : bool :=
  match basis with
  | v :: rest => is_triangular n basis && check_trees settles trees (map (cons v) (orthants rest))
  | [] => false
  end.

Fixpoint contains (cell : list vector) (p : nat -> R) : Prop :=
  match cell with
  | [] => forall i, p i = 0
  | v :: rest => exists c, 0 <= c /\ contains rest (fun i => p i - c * coordinate v i)
  end.

Lemma contains_ext cell : forall p q, contains cell p -> (forall i, p i = q i) -> contains cell q.
Proof.
  induction cell; simpl; intros p q H E.
  - intros. now rewrite <- E.
  - destruct H as (c & ? & H). exists c. split; auto. apply (IHcell _ _ H). intros. now rewrite E.
Qed.

Lemma contains_to_front i : forall cell p, contains cell p -> contains (to_front i cell) p.
Proof.
  induction i; intros [|u rest] p H; auto. simpl.
  specialize (IHi rest). destruct (to_front i rest) as [|v others]; auto.
  destruct H as (c & ? & H). destruct (IHi _ H) as (d & ? & D).
  exists d. split; auto. exists c. split; auto. apply (contains_ext _ _ _ D). intros. ring.
Qed.

Lemma contains_half a b u v rest p :
  0 < zr a -> 0 < zr b -> contains (u :: v :: rest) p ->
  let middle := add (scale a u) (scale b v) in
  contains (middle :: v :: rest) p \/ contains (u :: middle :: rest) p.
Proof.
  intros A B (c & ? & d & ? & H') middle.
  assert (exists s, c = s * zr a) as [s ->] by (exists (c / zr a); field; lra).
  assert (exists t, d = t * zr b) as [t ->] by (exists (d / zr b); field; lra).
  destruct (Rle_or_lt s t).
  1: left; exists s; split; [nra|]; exists ((t - s) * zr b).
  2: right; exists ((s - t) * zr a); split; [nra|]; exists t.
  all: split; [nra|]; apply (contains_ext _ _ _ H'); intros; unfold middle.
  all: rewrite coordinate_add, !coordinate_scale; ring.
Qed.

Lemma eliminate n v p :
  (length v <= S n)%nat -> 0 < coordinate v n -> (forall i, (S n <= i)%nat -> p i = 0) ->
  forall i, (n <= i)%nat -> p i - p n / coordinate v n * coordinate v i = 0.
Proof.
  intros L V Z i I. destruct (Nat.eq_dec i n) as [->|]; [field; lra|].
  rewrite (Z i), (coordinate_beyond v i) by lia. ring.
Qed.

Lemma orthants_cover n : forall basis p,
  is_triangular n basis = true -> (forall i, (n <= i)%nat -> p i = 0) ->
  exists cell, In cell (orthants basis) /\ contains cell p.
Proof.
  induction n; intros [|v rest] p T Z; try discriminate; cbn [is_triangular] in T.
  - exists []. simpl. split; auto. intros. apply Z. lia.
  - apply andb_prop in T as [V T]. tests_passed.
    destruct (IHn rest _ T (eliminate n v p H H0 Z)) as (cell & I & C).
    set (c := p n / coordinate v n) in *. destruct (Rle_or_lt 0 c).
    + exists (v :: cell). split; [apply in_or_app; auto using in_map | now exists c].
    + exists (scale (-1)%bigZ v :: cell). split; [apply in_or_app; auto using in_map|].
      exists (- c). split; [lra|]. apply (contains_ext _ _ _ C). intros.
      rewrite coordinate_scale. change (zr (-1)%bigZ) with (-1). ring.
Qed.

Section Exclusion.
  Variables (settles : vector -> list vector -> bool) (p : nat -> R).
  Hypothesis excluded : forall multiplier cell, settles multiplier cell = true -> ~ contains cell p.

  Lemma check_tree_sound t : forall cell, check_tree settles t cell = true -> ~ contains cell p.
  Proof.
    induction t as [|i j a b first IH1 second IH2]; cbn [check_tree]; intros cell T C.
    - now apply (excluded _ _ T).
    - apply (contains_to_front j), (contains_to_front i) in C.
      destruct (to_front i (to_front j cell)) as [|u [|v rest]]; try discriminate. tests_passed.
      destruct (contains_half a b u v rest p); auto; [eapply IH1 | eapply IH2]; eauto.
  Qed.

  Lemma check_trees_sound trees : forall cells cell,
    check_trees settles trees cells = true -> In cell cells -> ~ contains cell p.
  Proof.
    induction trees; intros [|first cells] cell T I; try easy. simpl in T. tests_passed.
    destruct I as [<-|I]; eauto using check_tree_sound.
  Qed.

  Lemma check_covering_sound r basis trees :
    check_covering settles (S r) basis trees = true -> 0 <= p r -> ~ forall i, (S r <= i)%nat -> p i = 0.
  Proof.
    destruct basis as [|v rest]; [discriminate|]. cbn [check_covering is_triangular].
    rewrite !andb_true_iff. intros [[[L V] T] C] P Z. tests_passed.
    destruct (orthants_cover r rest _ T (eliminate r v p L V Z)) as (cell & I & H).
    apply (check_trees_sound _ _ (v :: cell) C); [now apply in_map|].
    eexists. split; [|exact H]. now apply Rle_mult_inv_pos.
  Qed.
End Exclusion.
