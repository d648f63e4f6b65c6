//! Handlers, in each shape that the back end tells apart.

use super::types::{Effect, Instances, Type, WORLD};
use super::{Feature, Generator, atom};

/// What the cases of one handler have in common.
struct Answer<'a> {
    /// The types of the states that it passes, one `fun` for each.
    states: &'a [Type],
    /// What it returns once it has them.
    ty: &'a Type,
    dirt: Instances,
}

impl Answer<'_> {
    fn curried(&self) -> Type {
        let function = |result, state: &Type| Type::function(state.clone(), result, self.dirt);
        self.states.iter().rfold(self.ty.clone(), function)
    }
}

impl Generator<'_> {
    pub(super) fn handling(&mut self, ty: &Type, dirt: Instances) -> Option<String> {
        // A second handler for an instance shows whether a call reaches the right one.
        let again = if self.choices.one_in(2) { self.members(dirt) } else { Vec::new() };
        let handled =
            self.choices.recent(again).map_or_else(|| self.some_instances(), |member| member.2);
        Some(self.handled(handled, ty, dirt))
    }

    /// A term under a handler for the instances `handled`.
    pub(super) fn handled(&mut self, handled: Instances, ty: &Type, dirt: Instances) -> String {
        let ingoing = if self.choices.one_in(3) { self.ty(dirt, 0.2) } else { ty.clone() };
        let body = self.inside(&ingoing, dirt | handled, 0.75);
        let cases = self.cases(&ingoing, handled, ty, dirt);
        if self.choices.one_in(4) {
            format!("with (handler{cases})\nhandle {body}")
        } else {
            format!("handle {body} with{cases}")
        }
    }

    /// A term for a handler to take. If it has room, it starts with a call.
    pub(super) fn inside(&mut self, ty: &Type, dirt: Instances, share: f32) -> String {
        self.features.note(self.handlers > 0, Feature::NestedHandlers);
        self.features.insert(Feature::Handler);
        self.handlers += 1;
        let body = self.nest(share, |g| {
            match g.choices.grow(&[1, 2]) {
                0 => None,
                _ => g.call(ty, dirt),
            }
            .unwrap_or_else(|| g.term(ty, dirt, 1.0))
        });
        self.handlers -= 1;
        atom(body)
    }

    /// The cases of a handler from `ingoing` to `outgoing`.
    pub(super) fn cases(
        &mut self,
        ingoing: &Type,
        handled: Instances,
        outgoing: &Type,
        dirt: Instances,
    ) -> String {
        self.nest(1.0, |g| match g.choices.grow(&[6, 1, 2]) {
            0 => g.answering(ingoing, handled, &Answer { states: &[], ty: outgoing, dirt }),
            1 => {
                g.features.insert(Feature::Finally);
                let ty = &g.data_type();
                let cases = g.answering(ingoing, handled, &Answer { states: &[], ty, dirt });
                let (pattern, body) = g.arm(ty, outgoing, dirt, 0.2);
                format!("{cases}\n| finally {pattern} -> {body}")
            }
            _ => {
                g.features.insert(Feature::Finally);
                let states = &g.states();
                let cases = g.answering(ingoing, handled, &Answer { states, ty: outgoing, dirt });
                format!("{cases}\n| finally f -> f{}", g.arguments(states, dirt))
            }
        })
    }

    /// A state-passing handler whose function is applied at once, or kept for later.
    pub(super) fn state_passing(&mut self, ty: &Type, dirt: Instances) -> Option<String> {
        let (handled, states, ingoing) = (self.some_instances(), &self.states(), self.data_type());
        let answer = Answer { states, ty, dirt };
        let body = self.inside(&ingoing, dirt | handled, 0.75);
        let function =
            format!("(handle {body} with{})", self.answering(&ingoing, handled, &answer));
        if !self.choices.one_in(3) {
            return Some(function + &self.arguments(states, dirt));
        }
        let name = self.bind("f", answer.curried());
        let call = name.clone() + &self.arguments(states, dirt);
        Some(format!("let {name} = {function} in\n{}", self.then(call, ty, ty, dirt)))
    }

    fn states(&mut self) -> Vec<Type> {
        let count = 1 + self.choices.weighted(&[6, 2, 1]);
        self.features.insert(Feature::StatePassing);
        self.features.note(count > 1, Feature::SeveralStates);
        (0..count).map(|_| self.data_type()).collect()
    }

    fn arguments(&mut self, types: &[Type], dirt: Instances) -> String {
        types.iter().map(|ty| format!(" {}", self.term(ty, dirt, 0.1))).collect()
    }

    fn answering(&mut self, ingoing: &Type, handled: Instances, answer: &Answer) -> String {
        self.features.insert(Feature::Handler);
        let mut text = String::new();
        if self.choices.one_in(4)
            && let Some((wide, Type::Instance(effect, _))) =
                self.var(|ty| matches!(ty, Type::Instance(_, region) if region.count_ones() > 1))
        {
            text += &self.operation_cases(&wide, effect, answer);
        }
        for (instance, effect, _) in self.members(handled) {
            let instance = match self.mutate(8) {
                true => self.var(|ty| matches!(ty, Type::Instance(found, _) if *found == effect)),
                false => None,
            }
            .map_or(instance, |(other, _)| other);
            text += &self.operation_cases(&instance, effect, answer);
        }
        if text.is_empty() || !ingoing.fits(&answer.curried(), false) || self.choices.one_in(2) {
            text += &self.nest(0.2, |g| {
                let pattern = g.pattern(ingoing);
                format!(
                    "\n| val {pattern} -> {}",
                    g.with_states(answer, |g| g.term(answer.ty, answer.dirt, 1.0))
                )
            });
        }
        text
    }

    fn operation_cases(&mut self, instance: &str, effect: Effect, answer: &Answer) -> String {
        let mut text = String::new();
        for (name, parameter, result) in effect.operations() {
            let special = self.choices.one_in(if parameter == Type::Int { 6 } else { 12 });
            for is_special in [true, false].into_iter().skip(usize::from(!special)) {
                if !is_special && self.mutate(25) {
                    continue;
                }
                text += &self.nest(0.25, |g| {
                    let is_literal = is_special && parameter == Type::Int && g.choices.one_in(2);
                    let pattern = if is_literal { "1".into() } else { g.pattern(&parameter) };
                    let k = g.name("k");
                    let guard = if is_special && !is_literal {
                        g.guard(answer.dirt)
                    } else {
                        String::new()
                    };
                    let has_prefix = g.choices.grow(&[8, 1]) == 1 && !answer.states.is_empty();
                    let before = if has_prefix {
                        g.term(&Type::Unit, answer.dirt, 0.3) + "; "
                    } else {
                        String::new()
                    };
                    let body = g.with_states(answer, |g| g.resuming(&k, &result, answer));
                    format!(
                        "\n| {instance}#{name} {pattern} {k}{guard} -> {}",
                        atom(before + &body)
                    )
                });
            }
        }
        text
    }

    /// `fun s1 ... sn -> body`.
    fn with_states(&mut self, answer: &Answer, body: impl FnOnce(&mut Self) -> String) -> String {
        let states: String = answer.states.iter().map(|ty| self.pattern(ty) + " ").collect();
        atom(if states.is_empty() { body(self) } else { format!("fun {states}-> {}", body(self)) })
    }

    /// The body of a case whose continuation `k` takes a `result`.
    fn resuming(&mut self, k: &str, result: &Type, answer: &Answer) -> String {
        let Answer { states, ty, dirt } = *answer;
        if *result == Type::Empty {
            self.features.insert(Feature::Dropped);
            return self.term(ty, dirt, 1.0);
        }
        if self.choices.one_in(3)
            && let Some((call, answered)) = self.nest(0.3, |g| g.operation(dirt))
            && answered != Type::Empty
        {
            self.features.insert(Feature::CallInCase);
            let pattern = self.pattern(&answered);
            return format!(
                "let {pattern} = {call} in {}",
                self.nest(0.8, |g| g.resuming(k, result, answer))
            );
        }
        let resume = |g: &mut Self| {
            format!("{k} {}{}", g.term(result, dirt, 0.3), g.arguments(states, dirt))
        };
        let again = |g: &mut Self| g.nest(0.5, |g| g.resuming(k, result, answer));
        let continuation = Type::function(result.clone(), answer.curried(), dirt);
        let (feature, body) = match self.choices.weighted(&[12, 2, 4, 4, 3, 3, 2, 1, 1]) {
            0 => (Feature::TailResumed, resume(self)),
            1 => (Feature::Dropped, self.term(ty, dirt, 1.0)),
            2 => {
                let (first, (pattern, rest)) = (resume(self), self.arm(ty, ty, dirt, 0.8));
                (Feature::ResumedInside, format!("let {pattern} = {first} in {rest}"))
            }
            3 => {
                let (first, second) = (resume(self), resume(self));
                let body = match ty {
                    Type::Int => format!("{first} * 3 + {second}"),
                    Type::List(_) => format!("{first} @ {second}"),
                    _ => {
                        let (both, rest) =
                            self.arm(&Type::pair(ty.clone(), ty.clone()), ty, dirt, 0.8);
                        format!("let {both} = ({first}, {second}) in {rest}")
                    }
                };
                (Feature::ResumedTwice, body)
            }
            4 => (
                Feature::Handler,
                format!("{}; {}", self.term(&Type::Unit, dirt, 0.7), atom(again(self))),
            ),
            5 => {
                let test = self.term(&Type::Bool, dirt, 0.4);
                (
                    Feature::Handler,
                    format!("if {test} then {} else {}", atom(again(self)), atom(again(self))),
                )
            }
            6 => {
                let (kept, cells) = (self.name("k"), (dirt & WORLD) as u32);
                let (store, fetch) = match self.choices.weighted(&[1, 1, 1, cells]) {
                    0 => (format!("let {kept} = fun y -> {k} y in"), kept),
                    1 => (
                        format!(
                            "match [{k}] with [] -> {} | {kept} :: _ ->",
                            self.term(ty, dirt, 0.0)
                        ),
                        kept,
                    ),
                    2 => (format!("let {kept} = (0, {k}) in"), format!("(snd {kept})")),
                    _ => (format!("let {kept} = ref {k} in"), format!("(!{kept})")),
                };
                let rest = self.nest(0.7, |g| g.resuming(&fetch, result, answer));
                (Feature::Stored, format!("{store} {}", atom(rest)))
            }
            7 => {
                let handled = self.some_instances();
                let cases =
                    self.nest(0.5, |g| g.answering(ty, handled, &Answer { states: &[], ty, dirt }));
                (Feature::ResumedInside, format!("handle {} with{cases}", resume(self)))
            }
            _ => {
                self.scope.push((k.to_owned(), continuation));
                let first = resume(self);
                (Feature::Stored, self.then(first, ty, ty, dirt))
            }
        };
        self.features.insert(feature);
        body
    }

    /// Uses a handler that is in scope, or a list of them.
    pub(super) fn handler_value(&mut self, ty: &Type, dirt: Instances) -> Option<String> {
        self.features.insert(Feature::HandlerValue);
        let loose = self.mutate(4);
        let usable =
            |ty: &Type| matches!(ty, Type::Handler(.., latent) if loose || latent & !dirt == 0);
        if let Some((handler, Type::Handler(ingoing, outgoing, handled, latent))) = self.var(usable)
        {
            let body = self.inside(&ingoing, latent | handled, 0.6);
            return Some(self.then(format!("with {handler} handle {body}"), &outgoing, ty, dirt));
        }
        let (answer, handled) = (self.data_type(), self.some_instances());
        if self.choices.one_in(3) {
            self.features.insert(Feature::StoredFunction);
            let layer =
                Type::Handler(answer.clone().into(), answer.clone().into(), handled & dirt, dirt);
            let (layers, body) =
                (self.term(&layer.list(), dirt, 0.7), self.inside(&answer, dirt, 0.6));
            return Some(self.then(
                format!("under {layers} (fun () -> {body})"),
                &answer,
                ty,
                dirt,
            ));
        }
        let handler = Type::Handler(self.data_type().into(), answer.into(), handled, dirt);
        let (value, name) = (self.term(&handler, dirt, 0.6), self.bind("h", handler));
        Some(format!("let {name} = {value} in\n{}", self.nest(0.9, |g| g.handler_value(ty, dirt))?))
    }

    /// A handler that saves its continuations, which are all resumed after it has returned.
    pub(super) fn saved_continuations(&mut self, ty: &Type, dirt: Instances) -> Option<String> {
        let mut readers = self.members(!0);
        readers.retain(|member| member.1 == Effect::Reader && dirt & WORLD != 0);
        let (reader, _, bit) = self.choices.recent(readers)?;
        self.features.insert(Feature::Stored);
        let (saved, k, result) = (self.name("saved"), self.name("k"), &self.data_type());
        let (body, answer) =
            (self.inside(result, dirt | bit, 0.6), Answer { states: &[], ty: result, dirt });
        let case = self.nest(0.3, |g| g.resuming(&k, &Type::Int, &answer));
        let first = format!(
            "handle {body} with\n| {reader}#ask () {k} -> {saved} := {k} :: !{saved}; ({case})"
        );
        let mut later = format!("map (fun k -> k {}) !{saved}", self.term(&Type::Int, dirt, 0.1));
        if self.choices.one_in(2) {
            let (handled, results) = (self.some_instances(), &result.list());
            later = format!("handle {later} with{}", self.cases(results, handled, results, dirt));
        }
        let all = format!("let {saved} = ref [] in ({first}) :: ({later})");
        Some(self.then(all, &result.list(), ty, dirt))
    }
}
