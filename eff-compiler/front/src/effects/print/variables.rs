//! The type of every variable, local ones too, for an editor to show.

use std::collections::{HashMap, HashSet};

use base::source::{SourceId, Span};
use base::typed::{Program, SkeletonId, VarId};

use super::sets::ShownSet;
use super::{Level, Names, Printer, Solved, as_pattern};
use crate::effects::graph::Content;
use crate::effects::layout::Layouts;
use crate::effects::member::{Node, Origin};
use crate::effects::rules::Inference;
use crate::effects::{layouts, solve};

/// `name : type` for each binder. What is added later replaces what is there.
#[derive(Default)]
pub struct Types(HashMap<Span, String>);

impl Types {
    pub fn signature(&self, binder: Span) -> Option<&str> {
        self.0.get(&binder).map(String::as_str)
    }

    /// Adds types without regions and dirt, which even a phrase with errors has.
    pub fn add_skeletons(&mut self, program: &Program) {
        let Ok(layouts) = layouts(program) else { return };
        for (var, _) in program.vars.iter().filter(|(_, var)| var.span.source == SourceId::MAIN) {
            if !program.assumed.contains(&var) {
                self.print(&layouts, var, program.vars[var].skeleton, &[], '.');
            }
        }
    }

    pub fn add(&mut self, program: &Program, is_inline: bool) {
        let Ok(layouts) = layouts(program) else { return };
        let mut inference = Inference::new(&layouts);
        inference.found.locals = Some(Default::default());
        let solution = inference
            .program()
            .and_then(|()| solve::solve(&mut inference.graph, &layouts.declarations));
        inference.keep_locals(Span { end: u32::MAX, ..Span::START });
        let Ok(solution) = solution else { return self.add_skeletons(program) };
        let Inference { graph, found, .. } = inference;
        let selector = if is_inline { '.' } else { '#' };
        let mut solved = Solved { tables: graph.tables, typed: Vec::new(), solution, stated: None };
        let locals = found.locals.unwrap_or_default().into_values().collect();
        for (all, stated) in [(locals, Some(solved.stated_arguments())), (found.typed, None)] {
            solved.stated = stated;
            for (var, typed) in all.iter().filter_map(|typed| Some((typed.var?, typed))) {
                self.print(&layouts, var, typed.skeleton, &solved.sets(&layouts, typed), selector);
            }
        }
    }

    fn print(
        &mut self,
        layouts: &Layouts,
        var: VarId,
        skeleton: SkeletonId,
        sets: &[Option<ShownSet>],
        selector: char,
    ) {
        let (in_scope, names) = (&HashMap::new(), Names::default());
        let mut printer = Printer { layouts, in_scope, selector, polymorphic: true, sets, names };
        let ty = printer.dirty(skeleton, (!sets.is_empty()).then_some(0), Level::Arrow, false);
        let var = &layouts.declarations.program.vars[var];
        self.0.insert(var.span, format!("{} : {ty}", as_pattern(&var.name)));
    }
}

impl Solved {
    fn stated_arguments(&self) -> HashSet<Node> {
        let stated = self.tables.sets.iter().filter(|(_, set)| set.content == Content::Stated);
        let members = stated.flat_map(|(node, _)| self.solution.members(node));
        let whole = members.filter(|it| it.operation.is_none() && it.guards.is_empty());
        whole
            .filter_map(|it| if let Origin::Argument(node) = it.origin { Some(node) } else { None })
            .collect()
    }
}
