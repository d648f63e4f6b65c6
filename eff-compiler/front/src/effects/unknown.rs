//! What a function that is not known may do with its arguments: a parameter, or a definition's port.
//!
//! Sets are unions, so a function treats each instance and each operation on its own. All that
//! there is to know is which get from an input to an output, and a [`Passage`] stands for the answer.

use super::declared::Declarations;
use super::graph::Tables;
use super::member::{Filter, Guard, Member, Node, Origin, Passage};
use super::slots::Sort;

/// Filters that a passage tells apart, since each doubles its members. Any other is taken to pass
/// on whatever it does at any call.
const FILTERS: usize = 3;

/// What an output may hold of the arguments of the arrows around it. The first guard of each member
/// is the passage to the output.
pub fn passed_on(output: Node, tables: &Tables, declarations: &Declarations) -> Vec<Member> {
    let is_dirt = |node: &Node| tables.sets[*node].sort == Sort::Dirt;
    let inputs = inputs_of(output, tables);
    // Only dirt meets handlers.
    let (dirts, regions): (Vec<Node>, Vec<Node>) =
        inputs.iter().filter(|_| is_dirt(&output)).partition(|input| is_dirt(input));
    let regions: Vec<_> = regions.iter().map(|&it| (it, vec![Origin::Argument(it)])).collect();
    // What a function gives to its own parameters is only a bound, and needs no such detail.
    let own = &tables.sets[output].arrow;
    let is_outside = |&&input: &&Node| {
        let arrow = &tables.sets[input].arrow;
        own.is_empty() || (own.start <= arrow.start && arrow.end <= own.end)
    };
    let inner = |node: Node| {
        let inputs = inputs_of(node, tables).into_iter().filter(is_dirt);
        inputs.filter(move |&input| tables.is_inner(input, node))
    };
    // A filter takes computations, and not other filters.
    let is_filter = |&&output: &&Node| inner(output).all(|input| inner(input).next().is_none());
    let filters = dirts.iter().filter(is_outside).filter(is_filter);
    let arrows = filters.flat_map(|&output| inner(output).map(move |input| (input, output)));
    let arrows: Vec<(Node, Node)> = arrows.take(FILTERS).collect();

    let mut members = Vec::new();
    for &input in &inputs {
        let operations = match (tables.sets[input].sort, tables.sets[output].sort) {
            (Sort::Region(effect), Sort::Dirt) => {
                declarations.operations(effect).iter().copied().map(Some).collect()
            }
            (from, to) if from == to => vec![None],
            _ => Vec::new(),
        };
        for subset in 0..1_u32 << arrows.len() {
            let filter = |(&(input, output), index): (&(Node, Node), u32)| Filter {
                input,
                output,
                is_on_the_way: subset >> index & 1 == 1,
            };
            let filters: Vec<Filter> = arrows.iter().zip(0..).map(filter).collect();
            let passed: Vec<Guard> =
                filters.iter().filter(|it| it.is_on_the_way).map(|it| it.guard()).collect();
            let passage =
                Passage { input, output, is_argument: false, regions: regions.clone(), filters };
            let guards = [vec![Guard::Through(passage)], passed].concat();
            let origin = Origin::Argument(input);
            members.extend(operations.iter().map(|&operation| Member {
                origin,
                operation,
                guards: guards.clone(),
            }));
        }
    }
    members
}

/// The inputs of the arrows of which this node is an output.
fn inputs_of(output: Node, Tables { sets, .. }: &Tables) -> Vec<Node> {
    let set = &sets[output];
    let is_input =
        |&node: &Node| sets[node].arrow.contains(&output) && sets[node].variance != set.variance;
    (set.within.start.0..set.within.end.0).map(Node).filter(is_input).collect()
}
