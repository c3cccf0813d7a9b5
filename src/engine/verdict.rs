//! From the two forests' answers to an action. A known format sets bounds that no model can move.

use std::borrow::Cow;

use super::bound::Bound;
use super::finding::{Action, Stakes, Tier};
use crate::extract::{Syntax, base64_utf8};
use crate::features::{self, Circumstances, Facts};
use crate::model::{self, Model};
use crate::policy::{OwnRule, Policy};
use crate::rules::{Role, Token, is_documented_value, list};
use crate::system::limits::DECODING_DEPTH;

/// From here up to the threshold, a finding warns.
const WARNS_FROM: f32 = 0.4;
const HIGH_FROM: f32 = 0.8;
const REAL_FROM: f32 = 0.5;
const FORMAT_FLOOR: f32 = 0.9;
const CHECKSUM_FLOOR: f32 = 0.99;

pub struct Verdict {
    pub rule: Cow<'static, str>,
    pub description: Cow<'static, str>,
    pub confidence: f32,
    pub action: Action,
    /// Clauses that follow "because". The forest gives none for what passes.
    pub reasons: Vec<String>,
    pub stakes: Stakes,
    pub stakes_reasons: Vec<String>,
    pub bound: Option<Bound>,
}

impl Verdict {
    pub fn of(facts: &Facts, model: &Model, policy: &Policy) -> Self {
        let candidate = facts.candidate;
        if candidate.syntax == Syntax::TooDeep {
            let description = format!("text encoded past the limit of {DECODING_DEPTH} layers");
            return Self::bound("encoded-too-deeply", description, 1.0, Action::Block, Bound::Unread);
        }
        if candidate.syntax == Syntax::PasswordHash {
            return Self::bound(
                "generic-password-hash",
                "hash of an account's password",
                WARNS_FROM,
                Action::Warn,
                Bound::PasswordHash,
            );
        }
        let row = facts.row();
        let confidence = model.confidence(&row);
        let mut verdict = match &candidate.token {
            Some(token) => Self::of_token(token, facts, confidence, policy),
            None => Self::generic(facts, confidence),
        };
        if verdict.bound.is_some() {
            return verdict;
        }
        if confidence < policy.threshold().min(WARNS_FROM) {
            verdict.action = Action::Pass;
            return verdict;
        }
        let bound = match () {
            () if facts.is_taught(true) => None,
            () if facts.is_marked_as_no_secret() => Some((Action::Pass, Bound::Protected)),
            () if facts.is_a_translated_word() => Some((Action::Pass, Bound::StandIn)),
            () if is_documented_value(&candidate.user, candidate.secret()) => {
                Some((Action::Warn, Bound::Example))
            }
            () => says_example(candidate.secret()).then_some((Action::Warn, Bound::Example)),
        };
        if let Some((action, bound)) = bound {
            return Self::bound(verdict.rule, verdict.description, confidence, action, bound);
        }
        (verdict.stakes, verdict.stakes_reasons) = stakes(facts);
        // Even `strict` has nothing to protect in `password = "password"`, unless something real is near.
        let counts = verdict.stakes == Stakes::Real || policy.strict && !facts.is_only_a_credential_word();
        verdict.action = match (confidence >= policy.threshold(), counts) {
            (true, true) => Action::Block,
            (false, false) => Action::Pass,
            (true, false) if facts.is_a_stand_in() => {
                return Self::bound(
                    verdict.rule,
                    verdict.description,
                    confidence,
                    Action::Pass,
                    Bound::StandIn,
                );
            }
            _ => Action::Warn,
        };
        verdict.reasons = features::reasons(facts, &model.explain(&row).contributions);
        verdict
    }

    /// One that the forests have yet to decide.
    fn open(rule: &'static str, description: impl Into<Cow<'static, str>>, confidence: f32) -> Self {
        Self {
            rule: rule.into(),
            description: description.into(),
            confidence,
            action: Action::Pass,
            reasons: Vec::new(),
            stakes: Stakes::Throwaway,
            stakes_reasons: Vec::new(),
            bound: None,
        }
    }

    fn bound(
        rule: impl Into<Cow<'static, str>>,
        description: impl Into<Cow<'static, str>>,
        confidence: f32,
        action: Action,
        bound: Bound,
    ) -> Self {
        let (reason, stakes, stakes_reason) = bound.meaning();
        Self {
            rule: rule.into(),
            description: description.into(),
            confidence,
            action,
            reasons: vec![reason.to_owned()],
            stakes,
            stakes_reasons: vec![stakes_reason.to_owned()],
            bound: Some(bound),
        }
    }

    fn generic(facts: &Facts, confidence: f32) -> Self {
        let (rule, description) = match (facts.candidate.syntax, facts.role()) {
            (Syntax::UrlPassword, _) => ("generic-url-password", "password in a URL"),
            (Syntax::UrlPath, _) => ("generic-secret", "key in a URL"),
            (_, Some(Role::Password)) => ("generic-password", "hard-coded password"),
            (_, Some(Role::Token)) => ("generic-secret", "hard-coded token"),
            (_, Some(Role::Key)) => ("generic-secret", "hard-coded key"),
            _ => ("generic-secret", "hard-coded secret"),
        };
        Self::open(rule, description, confidence)
    }

    fn of_token(token: &Token, facts: &Facts, confidence: f32, policy: &Policy) -> Self {
        let (format, value) = (token.format, facts.candidate.secret());
        let claims = jwt_claims(value);
        let claims = claims.as_deref();
        let (action, confidence, bound) = if format.is_documented_example(value) || says_example(value) {
            (Action::Warn, WARNS_FROM, Bound::Example)
        } else if !format.weak && facts.is_made_up_after(token.prefix) {
            (Action::Pass, 0.0, Bound::MadeUp)
        } else if format.publishable || claims.is_some_and(|claims| list!("public-claims").occurs_in(claims))
        {
            (Action::Warn, WARNS_FROM, Bound::Publishable)
        } else if !policy.strict && claims.is_some_and(grants_nothing) {
            (Action::Warn, WARNS_FROM, Bound::Blank)
        } else if format.encrypted {
            (Action::Warn, WARNS_FROM, Bound::Encrypted)
        } else if format.checksum.is_some_and(|checksum| checksum.holds(value)) {
            (Action::Block, confidence.max(CHECKSUM_FLOOR), Bound::Checksum)
        } else if format.weak {
            return Self::open(&format.id, format.description(), confidence);
        } else {
            (Action::Block, confidence.clamp(FORMAT_FLOOR, CHECKSUM_FLOOR - 0.01), Bound::Format)
        };
        Self::bound(format.id.as_str(), format.description(), confidence, action, bound)
    }

    pub fn of_own_rule(rule: &OwnRule) -> Self {
        let (action, confidence) = if rule.warns { (Action::Warn, WARNS_FROM) } else { (Action::Block, 1.0) };
        Self::bound(rule.id.clone(), rule.description.clone(), confidence, action, Bound::OwnRule)
    }

    /// The SDK makes one for each developer, under a password that it documents.
    pub fn for_android_debug_key(self, policy: &Policy) -> Self {
        let action = if policy.strict { self.action } else { self.action.min(Action::Warn) };
        Self::bound(self.rule, self.description, self.confidence, action, Bound::AndroidDebugKey)
    }

    pub fn is_by_own_rule(&self) -> bool {
        self.bound == Some(Bound::OwnRule)
    }

    pub fn tier(&self) -> Tier {
        match self.action {
            Action::Block if self.confidence >= HIGH_FROM => Tier::High,
            Action::Block => Tier::Medium,
            Action::Warn | Action::Pass => Tier::Low,
        }
    }
}

fn stakes(facts: &Facts) -> (Stakes, Vec<String>) {
    if facts.is_taught(true) {
        return (Stakes::Real, vec!["a taught secret always counts as real".to_owned()]);
    }
    if facts.candidate.token.is_some() && !facts.is_made_up_after(0) {
        return (Stakes::Real, vec![Bound::Format.meaning().2.to_owned()]);
    }
    if facts.is_a_placeholder() {
        return (Stakes::Throwaway, vec![Bound::StandIn.meaning().2.to_owned()]);
    }
    let circumstances = Circumstances::of(facts);
    // The forest learns from few such values, and one in some hundreds would slip through it.
    if circumstances.is_surely_real() {
        return (Stakes::Real, vec!["the value looks machine-made".to_owned()]);
    }
    let explanation = model::stakes(&circumstances.row());
    let is_real = explanation.score() >= REAL_FROM;
    (
        if is_real { Stakes::Real } else { Stakes::Throwaway },
        circumstances.reasons(&explanation.contributions, is_real),
    )
}

/// Without spaces.
fn jwt_claims(value: &str) -> Option<String> {
    Some(base64_utf8(value.strip_prefix("eyJ")?.split('.').nth(1)?)?.replace(' ', ""))
}

/// As `{"a":"b"}` in a library's guide does. A longer value may be a key, or name an account.
fn grants_nothing(claims: &str) -> bool {
    let mut parts = claims.split(|mark: char| !mark.is_alphanumeric());
    let mut names = claims.split(['{', ',']).filter_map(|claim| Some(claim.split_once(':')?.0));
    claims.len() <= 32
        && claims.starts_with('{')
        && parts.all(|part| part.len() <= 8)
        && !names.any(|name| list!("granting-claims").occurs_in(&name.to_lowercase()))
}

/// Vendors spell this word, in capitals, into the keys that they print.
fn says_example(value: &str) -> bool {
    value.len() >= 20 && value.contains("EXAMPLE") && !value.contains(['_', ' '])
}
