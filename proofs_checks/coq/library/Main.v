(* The theorem for the problem in Problem.v. Only Statement.v is imported, so no other file can change
   what a name means. *)
From Coq Require Import QArith Reals.
From HankelExact Require Import Statement.
From HankelExact Require Lower Upper Exponentials Ranks Problem Hints.

(* The kernel checks each cast at Qed, by the machine of vm_compute. *)
Lemma upper_checks : Upper.check_upper Problem.this Problem.upper Hints.for_upper = true.
Proof. vm_cast_no_check (eq_refl true). Qed.

Lemma lower_checks : Lower.check_lower Problem.this Problem.lower Hints.for_lower = true.
Proof. vm_cast_no_check (eq_refl true). Qed.

Theorem certified :
  least_error_between Problem.this Problem.lower Problem.upper /\
  exponential_sums_are_candidates /\ candidates_are_the_matrices_of_low_rank.
Proof.
  exact (conj
    (conj (Lower.check_lower_sound _ _ _ lower_checks) (Upper.check_upper_sound _ _ _ upper_checks))
    (conj Exponentials.exponential_sums Ranks.low_rank)).
Qed.

Local Open Scope R_scope.
Check certified.
Print least_error_between.
Print Problem.lower.
Print Problem.upper.
Print Assumptions certified.
