//! What a generated program contains, so that a run can say how often each thing was tried.

macro_rules! features {
    ($($variant:ident $description:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Feature {
            $(#[doc = $description] $variant,)*
        }

        impl Feature {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub fn description(self) -> &'static str {
                match self {
                    $(Self::$variant => $description,)*
                }
            }
        }
    };
}

features! {
    Handler "a handler",
    NestedHandlers "nested handlers",
    SeveralInstances "calls on several instances",
    WideRegion "a region of two instances",
    HandlerValue "a handler as a value",
    CallInCase "a case that starts with a call",
    Dropped "a continuation dropped",
    TailResumed "a continuation resumed in tail position",
    ResumedInside "a continuation resumed before the end of its case",
    ResumedTwice "a continuation resumed twice",
    Stored "a continuation stored or passed on",
    StatePassing "a state-passing handler",
    SeveralStates "a handler that passes several states",
    Finally "a `finally`",
    Recursion "recursion",
    RecursionUnderHandler "recursion under a fresh handler",
    LocalNew "a local `new`",
    InstanceParameter "a function of an instance",
    Resource "a resource",
    Ref "a `ref`",
    Loop "a loop",
    Pipeline "a pipeline of list functions",
    Match "a `match`",
    Guard "a guard",
    OrPattern "an or-pattern",
    Update "a record update",
    CleanUp "clean-up",
    Branches "concurrent branches",
    Format "a `format`",
    StoredFunction "a function or handler in data",
    Collection "an array, a map, a set or a queue",
    Text "a function on strings",
    Float "a float",
    Polymorphism "a polymorphic helper",
    Mutation "a mutation",
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Features(u64);

impl Features {
    pub fn insert(&mut self, feature: Feature) {
        self.0 |= 1 << feature as u32;
    }

    /// Inserts `feature` if it is `present`.
    pub fn note(&mut self, present: bool, feature: Feature) {
        self.0 |= u64::from(present) << feature as u32;
    }

    pub fn contains(self, feature: Feature) -> bool {
        self.0 & 1 << feature as u32 != 0
    }
}
