//! Strongly connected components and reachability, over any kind of identifier.

use base::table::{Id, Table};

pub type Graph<I> = Table<I, Vec<I>>;

pub struct Components<I> {
    /// Each comes after all those that it reaches.
    pub members: Vec<Vec<I>>,
    /// The place of each node's component in `members`.
    pub of: Table<I, usize>,
}

/// Tarjan's algorithm, with a stack of its own since paths can be as long as the program.
pub fn components<I: Id>(graph: &Graph<I>) -> Components<I> {
    const NONE: usize = usize::MAX;
    let mut found = Components { members: Vec::new(), of: graph.map(|_| NONE) };
    let mut lowest = graph.map(|_| NONE);
    let mut open = Vec::new();
    for root in graph.ids() {
        if lowest[root] != NONE {
            continue;
        }
        // Each node on the path, its place in `open`, and the edges that it has yet to follow.
        let mut path = vec![(root, 0, graph[root].iter())];
        lowest[root] = 0;
        open.push(root);
        while let Some((node, place, edges)) = path.last_mut() {
            let (node, place) = (*node, *place);
            match edges.next() {
                Some(&next) if lowest[next] == NONE => {
                    lowest[next] = open.len();
                    path.push((next, open.len(), graph[next].iter()));
                    open.push(next);
                }
                Some(&next) if found.of[next] == NONE => {
                    lowest[node] = lowest[node].min(lowest[next])
                }
                Some(_) => {}
                None => {
                    path.pop();
                    if lowest[node] == place {
                        let members = open.split_off(place);
                        for &member in &members {
                            found.of[member] = found.members.len();
                        }
                        found.members.push(members);
                    } else if let Some(&(parent, ..)) = path.last() {
                        lowest[parent] = lowest[parent].min(lowest[node]);
                    }
                }
            }
        }
    }
    found
}

/// The nodes that the seeds reach, themselves included.
pub fn reached<I: Id>(graph: &Graph<I>, seeds: impl IntoIterator<Item = I>) -> Table<I, bool> {
    let mut reached = graph.map(|_| false);
    let mut pending: Vec<I> = seeds.into_iter().collect();
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut reached[node], true) {
            pending.extend_from_slice(&graph[node]);
        }
    }
    reached
}

pub fn reversed<I: Id>(graph: &Graph<I>) -> Graph<I> {
    let mut reversed = graph.map(|_| Vec::new());
    for (from, edges) in graph.iter() {
        for &to in edges {
            reversed[to].push(from);
        }
    }
    reversed
}

#[cfg(test)]
mod tests {
    use super::*;

    base::id!(Node);

    #[test]
    fn components_come_after_those_they_reach() {
        let edges: [&[u32]; 6] = [&[1], &[2, 4], &[0, 3], &[3], &[5], &[4, 3]];
        let graph: Graph<Node> =
            edges.iter().map(|to| to.iter().copied().map(Node).collect()).collect();
        let expected = [vec![Node(3)], vec![Node(4), Node(5)], vec![Node(0), Node(1), Node(2)]];
        assert_eq!(components(&graph).members, expected);
    }
}
