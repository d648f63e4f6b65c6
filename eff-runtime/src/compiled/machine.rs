//! The general path: handlers that are installed, found and captured at run time.
//!
//! Code runs on the native stack until it has to install a handler, capture a continuation or
//! resume one. It then leaves a request and unwinds, and each function on the way out saves what
//! it has left to do as a frame. [`drive`] carries out the request and runs the saved frames one
//! by one. A frame is saved once and shared from then on, so capturing and resuming take time in
//! the number of handlers crossed and not in the depth of the recursion.
//!
//! A case that resumes in tail position needs none of this. It runs where the operation was
//! called, with its own handler and those inside it masked.
//!
//! Code that unwinds without a request pauses the program, and Rust may later have it proceed.

use alloc::vec::Vec;
use core::mem::take;

use super::{Pointer, fault, fill};

/// The types and the code of one program.
pub trait Program: Sized + Clone {
    /// What one frame hands to the next.
    type Value;
    /// The rest of a function, waiting for a value.
    type Frame: Clone;
    type Handler: Clone;
    type Pointer<T>: Pointer<T>;
    /// What running code holds, the machine included.
    type Context<'host>;

    /// Whether it ever pauses.
    const PAUSES: bool;
    /// If so, how many kinds of frame it has.
    const FRAMES: usize;

    fn machine<'a>(context: &'a mut Self::Context<'_>) -> &'a mut Machine<Self>;

    /// Whether the handler has a case for the operation.
    fn takes(handler: &Self::Handler, operation: Operation) -> bool;

    /// Runs a frame to its result, or until it unwinds.
    fn run(
        context: &mut Self::Context<'_>,
        frame: Self::Frame,
        value: Self::Value,
    ) -> Option<Self::Value>;

    fn continuation(continuation: Continuation<Self>) -> Self::Value;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Operation {
    pub symbol: i64,
    pub instance: u64,
}

/// A handler's place among those installed, counted from the outermost.
pub type Depth = usize;

pub struct Machine<P: Program> {
    /// What the native stack has left behind so far, innermost first. While the program is paused its
    /// innermost frame waits here, and so needs no node.
    unwound: Vec<Unwound<P>>,
    /// The saved frames inside the innermost delimiter.
    frames: Frames<P>,
    segments: Vec<Segment<P>>,
    /// Running code does not see the segments from here on.
    masked_from: Depth,
    request: Option<Request<P>>,
    /// What a paused program is to go on with.
    answer: Option<P::Value>,
}

/// The frames and handlers between an operation and its handler, that handler included.
#[derive(Clone)]
pub struct Continuation<P: Program>(P::Pointer<(Frames<P>, Vec<Segment<P>>)>);

#[derive(Clone)]
struct Frames<P: Program>(Option<P::Pointer<Link<P>>>);

type Link<P> = (<P as Program>::Frame, Frames<P>);

#[derive(Clone)]
struct Segment<P: Program> {
    delimiter: Delimiter<P>,
    /// The frames between this delimiter and the next one out.
    outer: Frames<P>,
    /// The results of long searches that began here.
    found: Vec<(Operation, Option<Depth>)>,
}

#[derive(Clone)]
enum Delimiter<P: Program> {
    Handler {
        handler: P::Handler,
        value_case: P::Frame,
    },
    /// A case that ran in place and then unwound. It hides this many segments outside it.
    Mask(usize),
}

#[derive(Clone)]
enum Unwound<P: Program> {
    Frame(P::Frame),
    Mask(Depth),
}

enum Request<P: Program> {
    Install { delimiter: Delimiter<P>, body: P::Frame, start: P::Value },
    Capture { handler: Depth, case: P::Frame },
    Resume(Continuation<P>, P::Value),
}

/// The code that runs this many kinds of frame is short enough to copy for each operation.
const FEW_FRAMES: usize = 16;
const NO_MASK: Depth = usize::MAX;
/// A search that passes more segments than this is remembered.
const SHORT_SEARCH: usize = 8;
const MOST_REMEMBERED: usize = 16;

impl<P: Program> Machine<P> {
    /// The innermost visible handler with a case for the operation.
    #[inline]
    pub fn find(&mut self, operation: Operation) -> Option<Depth> {
        let start = self.masked_from.min(self.segments.len());
        let (mut depth, mut passed) = (start, 0);
        let found = loop {
            let Some(next) = depth.checked_sub(1) else { break None };
            let segment = &self.segments[next];
            depth = match &segment.delimiter {
                Delimiter::Handler { handler, .. } if P::takes(handler, operation) => {
                    break Some(next);
                }
                Delimiter::Handler { .. } => next,
                Delimiter::Mask(hidden) => next - hidden,
            };
            if let Some(&(_, found)) = segment.found.iter().find(|known| known.0 == operation) {
                break found;
            }
            passed += 1;
        };
        if passed > SHORT_SEARCH {
            self.segments[start - 1].remember(operation, found);
        }
        found
    }

    #[inline]
    pub fn handler(&self, depth: Depth) -> &P::Handler {
        match &self.segments[depth].delimiter {
            Delimiter::Handler { handler, .. } => handler,
            Delimiter::Mask(_) => fault::impossible(),
        }
    }

    /// Hides the handlers from `depth` inward, and returns the mask to restore afterwards.
    #[inline]
    pub fn mask(&mut self, depth: Depth) -> Depth {
        core::mem::replace(&mut self.masked_from, depth)
    }

    /// While unwinding, saves the rest of a function.
    #[inline]
    pub fn save_frame(&mut self, frame: P::Frame) {
        self.unwound.push(Unwound::Frame(frame));
    }

    /// While unwinding, saves the mask of a case that was running in place.
    pub fn save_mask(&mut self, depth: Depth) {
        self.unwound.push(Unwound::Mask(depth));
    }

    /// Asks for `body` to be run on `start`, under the handler. The caller unwinds.
    pub fn install(
        &mut self,
        handler: P::Handler,
        value_case: P::Frame,
        body: P::Frame,
        start: P::Value,
    ) {
        let delimiter = Delimiter::Handler { handler, value_case };
        self.request = Some(Request::Install { delimiter, body, start });
    }

    /// Asks for `case` to be run on the continuation up to the handler. The caller unwinds.
    pub fn capture(&mut self, handler: Depth, case: P::Frame) {
        self.request = Some(Request::Capture { handler, case });
    }

    /// Asks for the continuation to be resumed. The caller unwinds.
    pub fn resume(&mut self, continuation: Continuation<P>, value: P::Value) {
        self.request = Some(Request::Resume(continuation, value));
    }

    /// Asks for a paused program to go on with `value`. The caller unwinds.
    #[inline]
    pub fn proceed(&mut self, value: P::Value) {
        fill(&mut self.answer, Some(value));
    }

    fn open(&mut self, delimiter: Delimiter<P>) {
        let outer = take(&mut self.frames);
        self.segments.push(Segment { delimiter, outer, found: Vec::new() });
    }

    /// Takes over what was on the native stack, but for this many of the innermost.
    fn take_over(&mut self, left: usize) {
        self.masked_from = NO_MASK;
        while self.unwound.len() > left {
            match fault::present(self.unwound.pop()) {
                Unwound::Frame(frame) => self.frames.push(frame),
                Unwound::Mask(depth) => self.open(Delimiter::Mask(self.segments.len() - depth)),
            }
        }
    }

    /// Keeps the rest of a program that has paused.
    fn keep(&mut self) {
        self.take_over(usize::from(matches!(self.unwound[..], [Unwound::Frame(_), ..])));
    }

    /// Takes over what was on the native stack, and carries out the request.
    fn serve(&mut self) -> (Option<P::Frame>, P::Value) {
        self.take_over(0);
        match self.request.take() {
            Some(Request::Install { delimiter, body, start }) => {
                self.open(delimiter);
                (Some(body), start)
            }
            Some(Request::Capture { handler, case }) => {
                let outer = take(&mut self.segments[handler].outer);
                let frames = core::mem::replace(&mut self.frames, outer);
                let segments = self.segments.drain(handler..).collect();
                (Some(case), P::continuation(Continuation(Pointer::new((frames, segments)))))
            }
            Some(Request::Resume(continuation, value)) => {
                let (frames, mut segments) = continuation.0.take();
                segments[0].outer = core::mem::replace(&mut self.frames, frames);
                // The handlers around the continuation may be others than before.
                segments.iter_mut().for_each(|segment| segment.found.clear());
                self.segments.append(&mut segments);
                (self.next_frame(), value)
            }
            None => fault::impossible(),
        }
    }

    fn next_frame(&mut self) -> Option<P::Frame> {
        loop {
            if let Some(frame) = self.frames.pop() {
                return Some(frame);
            }
            let segment = self.segments.pop()?;
            self.frames = segment.outer;
            if let Delimiter::Handler { value_case, .. } = segment.delimiter {
                return Some(value_case);
            }
        }
    }
}

/// Runs a program that has unwound to its top. It gives nothing if the program pauses.
#[inline(always)]
pub fn drive<P: Program>(context: &mut P::Context<'_>) -> Option<P::Value> {
    match P::PAUSES.then(|| P::machine(context).answer.take()).flatten() {
        Some(answer) if P::FRAMES <= FEW_FRAMES => go_on::<P>(context, answer),
        Some(answer) => go_on_apart::<P>(context, answer),
        None => finish::<P>(context, None),
    }
}

/// A call that Rust steps through mostly runs one frame from each pause to the next, so that case
/// stays out of the loop.
#[inline(always)]
fn go_on<P: Program>(context: &mut P::Context<'_>, answer: P::Value) -> Option<P::Value> {
    let Some(Unwound::Frame(frame)) = P::machine(context).unwound.pop() else {
        return finish::<P>(context, Some(answer));
    };
    if let Some(result) = P::run(context, frame, answer) {
        return finish::<P>(context, Some(result));
    }
    let machine = P::machine(context);
    match (&machine.request, &machine.unwound[..]) {
        (None, [Unwound::Frame(_)]) => None,
        _ => finish::<P>(context, None),
    }
}

#[inline(never)]
fn go_on_apart<P: Program>(context: &mut P::Context<'_>, answer: P::Value) -> Option<P::Value> {
    go_on::<P>(context, answer)
}

/// Goes on from the result of a frame, or else from its unwinding.
#[inline(never)]
fn finish<P: Program>(
    context: &mut P::Context<'_>,
    mut result: Option<P::Value>,
) -> Option<P::Value> {
    loop {
        let machine = P::machine(context);
        let (next, value) = match result {
            Some(result) => (machine.next_frame(), result),
            None if P::PAUSES && machine.request.is_none() => {
                machine.keep();
                return None;
            }
            None => machine.serve(),
        };
        let Some(frame) = next else { return Some(value) };
        result = P::run(context, frame, value);
    }
}

impl<P: Program> Default for Machine<P> {
    fn default() -> Self {
        Self {
            frames: Frames::default(),
            segments: Vec::new(),
            masked_from: NO_MASK,
            unwound: Vec::new(),
            request: None,
            answer: None,
        }
    }
}

/// Only a machine that is not running is cloned, so it has no request.
impl<P: Program> Clone for Machine<P> {
    fn clone(&self) -> Self {
        let (frames, segments) = (self.frames.clone(), self.segments.clone());
        Self { frames, segments, unwound: self.unwound.clone(), ..Self::default() }
    }
}

impl<P: Program> Segment<P> {
    #[cold]
    fn remember(&mut self, operation: Operation, found: Option<Depth>) {
        if self.found.len() == MOST_REMEMBERED {
            self.found.remove(0);
        }
        self.found.push((operation, found));
    }
}

impl<P: Program> Frames<P> {
    fn push(&mut self, frame: P::Frame) {
        self.0 = Some(Pointer::new((frame, take(self))));
    }

    fn pop(&mut self) -> Option<P::Frame> {
        let (frame, rest) = self.0.take()?.take();
        *self = rest;
        Some(frame)
    }
}

impl<P: Program> Default for Frames<P> {
    fn default() -> Self {
        Self(None)
    }
}
