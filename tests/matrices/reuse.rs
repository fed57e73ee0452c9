//! A decoder keeps the graph that it builds for one matrix, and no result may show it.

use fastrand::Rng;
use gramfst::Status;

use crate::common::{abnf, decoder};
use crate::model::{Model, spelled};

#[test]
fn a_result_does_not_depend_on_the_matrices_before() {
    let model = Model::new("<blank> | a b c");
    // One unit is called from many places at equal costs, so that there are many ties.
    let grammar = abnf("$r = (a $n b | a $n c | $n $n | b $n a)<1-2>; $n = a | ab | ba $n c | cc;");
    let mut random = Rng::with_seed(1);
    let matrices: Vec<Vec<f32>> = (0..40)
        .map(|_| {
            (0..5 * 14)
                .map(|_| -4.0 * f32::from(random.u8(..4)))
                .collect()
        })
        .collect();
    for cap in [5, 5000] {
        let options = (model.options().nbest(3).min_confidence(0.0)).max_active(cap);
        let (used, mut matches) = (decoder(&grammar, options.clone()), 0);
        for frames in &matrices {
            let fresh = decoder(&grammar, options.clone()).decode_matrix(&model.matrix(frames));
            assert_eq!(used.decode_matrix(&model.matrix(frames)), fresh);
            matches += usize::from(fresh.status == Status::Match);
        }
        assert!(matches >= 20, "{matches}");
    }
}

#[test]
fn earlier_matrices_do_not_count_toward_the_limit_of_states() {
    let model = Model::of_letters();
    let words: Vec<String> = ('a'..='z').map(|it| format!("{it}lamplighter")).collect();
    let grammar = abnf(&format!("$r = {};", words.join(" | ")));
    let decoder = decoder(&grammar, model.options().beam(2.0).max_states(200));
    for word in &words {
        let result = model.hear(&decoder, &spelled(word));
        assert_eq!(result.error, None);
        assert_eq!(&result.interpretations[0].text, word);
    }
}
