//! Runs the program whose path is the argument.

fn main() {
    let path = std::env::args().nth(1).unwrap();
    let (_, program) = cases::PROGRAMS.iter().find(|(name, _)| *name == path).unwrap();
    std::thread::Builder::new().stack_size(2 << 20).spawn(program).unwrap().join().unwrap();
}
