use corophage::prelude::*;

#[effect(i64)]
struct Get;

#[effect(())]
struct Set(i64);

fn main() {
    let mut count = 5;
    let program = Program::new(|mut yielder: Yielder<'_, Effects![Get, Set]>| async move {
        loop {
            let n = yielder.yield_(Get).await;
            if n == 0 {
                return n;
            }
            yielder.yield_(Set(n - 1)).await;
        }
    });
    let program = program
        .with_state(&mut count)
        .handle(|count: &mut i64, Get| Control::resume(*count))
        .handle(|count: &mut i64, Set(value)| {
            *count = value;
            Control::resume(())
        });
    println!("{:?}", program.run_sync());
}
