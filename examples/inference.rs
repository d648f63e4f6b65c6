//! Exact probabilistic inference: a model is a program, and a handler weighs all its runs.

use eff::eff;

/// The chance of being ill after this many positive tests, for an illness that 1% of people have.
fn chance_of_illness(positive_tests: i64) -> f64 {
    eff! {
        type probability = effect
            operation flip : float -> bool
            operation observe : bool -> unit
        end
        instance world : probability

        let model () =
            let ill = world.flip 0.01 in
            for _ = 1 to $positive_tests do
                world.observe (world.flip (if ill then 0.9 else 0.05))
            done;
            ill

        let scale factor runs = map (fun (x, weight) -> (x, factor *. weight)) runs
        let total runs = fold_left (fun sum (_, weight) -> sum +. weight) 0.0 runs

        // Each result with its probability, given what was observed.
        let enumerate = handler
            | val x -> [(x, 1.0)]
            | world.flip p k -> scale p (k true) @ scale (1.0 -. p) (k false)
            | world.observe holds k -> if holds then k () else []
            | finally runs -> scale (1.0 /. total runs) runs
        ;;
        total (filter fst (with enumerate handle model ()))
    }
}

fn main() {
    for tests in 0..=3 {
        println!("Positive tests: {tests}. Ill: {:.1}%", 100.0 * chance_of_illness(tests));
    }
}

#[test]
fn agrees_with_bayes_rule() {
    for tests in 0..=3 {
        let (ill, well) = (0.01 * 0.9_f64.powi(tests), 0.99 * 0.05_f64.powi(tests));
        assert!((chance_of_illness(tests.into()) - ill / (ill + well)).abs() < 1e-12);
    }
}
