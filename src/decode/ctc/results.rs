//! Turns the sentences that a search has found into interpretations.
//!
//! Each sentence is given to the word search as a lattice of one path. That settles its parse, the
//! grammar that claims it, and whether its tags refuse it.

use hashbrown::HashSet;

use super::confidence;
use super::free_path::FreePath;
use super::history::{Sentence, Word};
use super::model::{Context, text_of};
use crate::decode::input::Utterance;
use crate::decode::recognise::recognise;
use crate::decode::settings::{Distinct, Settings};
use crate::lattice::Lattice;
use crate::result::{Interpretation, Recognition, reaches_threshold};
use crate::semantics::TagClock;

const DEFAULT_FRAME_SECONDS: f64 = 0.02;

pub(super) struct Results<'a> {
    context: &'a Context<'a>,
    free_path: &'a FreePath,
    /// The scaled cost of the free path, from which the search's costs count.
    free_cost: f64,
    /// Those of the word search.
    settings: Settings,
}

struct Candidate<'s> {
    sentence: &'s Sentence,
    /// Its place among the interpretations of its sentence.
    parse: usize,
    interpretation: Interpretation,
    /// The same text for equal values.
    meaning: String,
}

pub(super) struct Ranked {
    pub recognition: Recognition,
    /// Whether further sentences could have added an interpretation.
    pub wants_more: bool,
}

impl<'a> Results<'a> {
    pub fn new(context: &'a Context<'a>, free_path: &'a FreePath, free_cost: f64) -> Self {
        let outer = context.settings;
        Self {
            context,
            free_path,
            free_cost: context.acoustic_scale() * free_cost,
            settings: Settings {
                nbest: if outer.distinct == Distinct::Value {
                    outer.nbest
                } else {
                    1
                },
                min_confidence: Some(0.0),
                as_written: true,
                ignore: Vec::new(),
                show_why: false,
                ..outer.exact()
            },
        }
    }

    /// `sentences` come best first.
    pub fn rank(&self, mut sentences: Vec<Sentence>) -> Ranked {
        let settings = self.context.settings;
        let _clock = TagClock::start();
        // Separators are optional, so "ice cream" ties with "icecream" when none was heard.
        sentences.sort_by_key(|it| ((it.cost * 1e6).round() as i128, it.words.len()));
        let (mut candidates, wants_more) = match self.candidates(&sentences) {
            Ok(found) => found,
            Err(recognition) => {
                return Ranked {
                    recognition: *recognition,
                    wants_more: false,
                };
            }
        };
        let rival = candidates
            .iter()
            .find(|other| self.are_rivals(&candidates[0], other));
        let rival_cost = rival.map_or(f64::INFINITY, |rival| rival.interpretation.cost);
        let best = candidates
            .first()
            .map(|best| (best.meaning.clone(), best.interpretation.cost));
        let (mut meanings, mut found) = (HashSet::new(), Vec::<Interpretation>::new());
        candidates.retain(|it| {
            settings.distinct == Distinct::Words || meanings.insert(it.meaning.clone())
        });
        for candidate in candidates.into_iter().take(settings.nbest) {
            let rival_cost = match &best {
                Some((meaning, cost)) if *meaning != candidate.meaning => *cost,
                _ => rival_cost,
            };
            let Interpretation {
                confidence: fit,
                cost,
                ..
            } = candidate.interpretation;
            let confidence = fit * confidence::share(settings, rival_cost - cost);
            let confidence = found
                .last()
                .map_or(confidence, |last| confidence.min(last.confidence));
            if !reaches_threshold(confidence, settings.matrix_threshold()) {
                break;
            }
            found.extend(self.finish(candidate, confidence));
        }
        let mode = self.context.actives[0].network.host().mode();
        Ranked {
            recognition: Recognition::new(found, mode),
            wants_more,
        }
    }

    /// Interprets sentences until there are enough, and one has another meaning than the best. Their
    /// confidence is still their fit alone. It also tells whether the sentences ran out first.
    fn candidates<'s>(
        &self,
        sentences: &'s [Sentence],
    ) -> Result<(Vec<Candidate<'s>>, bool), Box<Recognition>> {
        let settings = self.context.settings;
        let (mut found, mut meanings) = (Vec::<Candidate<'s>>::new(), HashSet::new());
        let (mut has_rival, mut wants_more) = (false, true);
        // A sentence that an earlier grammar claims may cost more there, and so lose its place.
        let is_in_order = self.context.actives.len() == 1;
        for sentence in sentences {
            let lead = found
                .first()
                .map_or(0.0, |best| sentence.cost - best.sentence.cost);
            if !wants_more
                && is_in_order
                && (has_rival || lead > confidence::negligible_lead(settings))
            {
                break;
            }
            let fit = confidence::fit(self.context, self.free_path, sentence);
            if !reaches_threshold(fit, settings.matrix_threshold()) {
                wants_more = false;
                if found.is_empty() {
                    break;
                }
            }
            for (parse, interpretation) in self.interpret(sentence, fit)?.into_iter().enumerate() {
                let meaning = interpretation.meaning_key();
                meanings.insert(meaning.clone());
                found.push(Candidate {
                    sentence,
                    parse,
                    interpretation,
                    meaning,
                });
                has_rival |= self.are_rivals(&found[0], &found[found.len() - 1]);
            }
            wants_more &= settings.nbest
                > match settings.distinct {
                    Distinct::Words => found.len(),
                    Distinct::Value => meanings.len(),
                };
        }
        found.sort_by_key(|it| (it.interpretation.cost * 1e5).round() as i128);
        Ok((found, wants_more))
    }

    /// Another parse of the same words is the grammar's choice, and no doubt about what was said. Nor is
    /// a sentence that only needs a separator where none was heard.
    fn are_rivals(&self, best: &Candidate<'_>, other: &Candidate<'_>) -> bool {
        let letters = |it: &Candidate<'_>| it.interpretation.text.replace(' ', "");
        best.meaning != other.meaning
            && !std::ptr::eq(best.sentence, other.sentence)
            && (self.context.alphabet.separators.is_empty()
                || other.sentence.words.len() <= best.sentence.words.len()
                || letters(best) != letters(other))
    }

    fn interpret(
        &self,
        sentence: &Sentence,
        confidence: f64,
    ) -> Result<Vec<Interpretation>, Box<Recognition>> {
        let frame_seconds = self.settings.frame_seconds.unwrap_or(DEFAULT_FRAME_SECONDS);
        let texts: Vec<String> = sentence
            .words
            .iter()
            .map(|it| text_of(self.context, self.free_path, it))
            .collect();
        let times = (sentence.words.iter())
            .map(|it| [it.start, it.end].map(|frame| f64::from(frame) * frame_seconds));
        let lattice = Lattice::of_sentence(texts.iter().map(String::as_str).zip(times), confidence);
        let mut result = recognise(
            self.context.actives,
            &self.settings,
            Utterance::Lattice(&lattice),
        );
        if result.interpretations.is_empty() && result.error.is_some() {
            return Err(Box::new(result));
        }
        // GARBAGE has costs of its own here, which the word search does not know.
        let has_garbage = self.context.settings.spot
            || sentence
                .words
                .iter()
                .any(|it| matches!(it.word, Word::Garbage(_)));
        let added = match result.interpretations.first() {
            Some(best) if has_garbage => sentence.cost - best.cost,
            _ => self.context.acoustic_scale() * sentence.misfit,
        };
        for interpretation in &mut result.interpretations {
            interpretation.cost += self.free_cost + added;
            interpretation.confidence = confidence;
        }
        Ok(result.interpretations)
    }

    /// Tags that can read the confidence are run again with its final value.
    fn finish(&self, candidate: Candidate<'_>, confidence: f64) -> Option<Interpretation> {
        let Candidate {
            sentence,
            parse,
            mut interpretation,
            ..
        } = candidate;
        if confidence != interpretation.confidence && self.context.tags_may_read_score() {
            interpretation = self
                .interpret(sentence, confidence)
                .ok()?
                .into_iter()
                .nth(parse)?;
        }
        interpretation.confidence = confidence;
        let heard = match self.context.settings.spot {
            true => self.free_path.words_in(sentence.frames()),
            false => 0..self.free_path.words.len(),
        };
        if let Some(text) = &mut interpretation.heard {
            *text = self.free_path.text(self.context.alphabet, heard.clone());
        }
        interpretation.span = self.context.settings.spot.then_some(heard);
        Some(interpretation)
    }
}
