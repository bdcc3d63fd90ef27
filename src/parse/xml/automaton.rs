//! Matches the children of an element against its content model (3.2.1).
//!
//! A model becomes a nondeterministic automaton of its own size, by Thompson's construction, so an
//! ambiguous model needs no backtracking. The sets of nodes that a document reaches are remembered,
//! which makes the usual step one look-up.

use std::collections::HashMap;
use std::rc::Rc;

use crate::source::{Fault, Scan};

/// What is remembered is dropped at this size, since a crafted model has exponentially many states.
const REMEMBERED_BYTES: usize = 4 << 20;
/// What a node, a remembered state or a remembered step is taken to occupy.
const ITEM_COST: usize = 64;

/// The number of an element's name.
pub(super) type Symbol = usize;

#[derive(Default)]
struct Node {
    /// The child that must be read to leave the node. Without one, it is left at once.
    element: Option<Symbol>,
    /// Empty only at the end of a model.
    next: Vec<usize>,
}

/// The nodes of one particle.
#[derive(Clone, Copy)]
pub(super) struct Fragment {
    entry: usize,
    exit: usize,
}

/// All the content models of a DTD.
#[derive(Default)]
pub(super) struct Automaton {
    nodes: Vec<Node>,
}

impl Automaton {
    pub(super) fn size(&self) -> usize {
        self.nodes.len() * ITEM_COST
    }

    fn fragment(&mut self) -> Fragment {
        let entry = self.nodes.len();
        self.nodes.resize_with(entry + 2, Node::default);
        Fragment {
            entry,
            exit: entry + 1,
        }
    }

    fn link(&mut self, from: usize, to: usize) {
        self.nodes[from].next.push(to);
    }

    pub(super) fn element(&mut self, symbol: Symbol) -> Fragment {
        let whole = self.fragment();
        self.nodes[whole.entry].element = Some(symbol);
        self.link(whole.entry, whole.exit);
        whole
    }

    pub(super) fn choice(&mut self, parts: &[Fragment]) -> Fragment {
        let whole = self.fragment();
        for part in parts {
            self.link(whole.entry, part.entry);
            self.link(part.exit, whole.exit);
        }
        whole
    }

    pub(super) fn sequence(&mut self, parts: &[Fragment]) -> Fragment {
        let whole = self.fragment();
        let mut last = whole.entry;
        for part in parts {
            self.link(last, part.entry);
            last = part.exit;
        }
        self.link(last, whole.exit);
        whole
    }

    /// `sign` is `?`, `*` or `+`.
    pub(super) fn repeat(&mut self, part: Fragment, sign: &str) -> Fragment {
        let whole = self.sequence(&[part]);
        if sign != "+" {
            self.link(whole.entry, whole.exit);
        }
        if sign != "?" {
            self.link(part.exit, part.entry);
        }
        whole
    }

    /// The children that may come next, perhaps with repeats.
    pub(super) fn expected(&self, state: &State) -> impl Iterator<Item = Symbol> {
        let nodes = state.nodes.iter();
        nodes.filter_map(|node| self.nodes[*node].element)
    }
}

/// How far the children of one element have come.
#[derive(Clone)]
pub(super) struct State {
    number: u64,
    /// Those that wait for a child, and the end of the model if it is reached.
    nodes: Rc<[usize]>,
    pub may_end: bool,
}

impl State {
    pub(super) fn size(&self) -> usize {
        size_of_val(&*self.nodes)
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Step {
    Enter { node: usize },
    Read { state: u64, child: Symbol },
}

#[derive(Default)]
pub(super) struct Matcher {
    states: HashMap<Rc<[usize]>, State>,
    steps: HashMap<Step, State>,
    remembered: usize,
    /// How many steps have been worked out, and for each node the last of them that visited it.
    worked_out: u64,
    visited: Vec<u64>,
}

impl Matcher {
    pub(super) fn start(
        &mut self,
        automaton: &Automaton,
        model: Fragment,
        scan: &mut Scan,
        offset: u64,
    ) -> Result<State, Fault> {
        let step = Step::Enter { node: model.entry };
        match self.steps.get(&step) {
            Some(state) => Ok(state.clone()),
            None => self.work_out(automaton, step, vec![model.entry], scan, offset),
        }
    }

    /// `None` if the model does not allow that child here.
    pub(super) fn read(
        &mut self,
        automaton: &Automaton,
        state: &State,
        child: Symbol,
        scan: &mut Scan,
        offset: u64,
    ) -> Result<Option<State>, Fault> {
        let step = Step::Read {
            state: state.number,
            child,
        };
        if let Some(next) = self.steps.get(&step) {
            return Ok(Some(next.clone()));
        }
        scan.work(state.nodes.len() as u64, offset)?;
        let nodes = state.nodes.iter().map(|node| &automaton.nodes[*node]);
        let reached: Vec<_> = nodes
            .filter(|node| node.element == Some(child))
            .flat_map(|node| node.next.iter().copied())
            .collect();
        if reached.is_empty() {
            return Ok(None);
        }
        self.work_out(automaton, step, reached, scan, offset)
            .map(Some)
    }

    /// Follows every way from `pending` that reads no child.
    fn work_out(
        &mut self,
        automaton: &Automaton,
        step: Step,
        mut pending: Vec<usize>,
        scan: &mut Scan,
        offset: u64,
    ) -> Result<State, Fault> {
        self.worked_out += 1;
        self.visited.resize(automaton.nodes.len(), 0);
        let (mut nodes, mut may_end) = (Vec::new(), false);
        while let Some(index) = pending.pop() {
            if std::mem::replace(&mut self.visited[index], self.worked_out) == self.worked_out {
                continue;
            }
            scan.work(1, offset)?;
            let node = &automaton.nodes[index];
            may_end |= node.next.is_empty();
            if node.element.is_some() || node.next.is_empty() {
                nodes.push(index);
            } else {
                pending.extend(&node.next);
            }
        }
        nodes.sort_unstable();

        if self.remembered > REMEMBERED_BYTES {
            self.states.clear();
            self.steps.clear();
            self.remembered = 0;
        }
        let state = self.states.entry(nodes.into()).or_insert_with_key(|nodes| {
            self.remembered += size_of_val(&**nodes) + ITEM_COST;
            State {
                number: self.worked_out,
                nodes: Rc::clone(nodes),
                may_end,
            }
        });
        self.remembered += ITEM_COST;
        self.steps.insert(step, state.clone());
        Ok(state.clone())
    }
}
