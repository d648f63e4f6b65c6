//! The same jobs in plain Rust.

pub fn pipeline(n: i64) -> i64 {
    (1..=n).map(|x| x * x % 1009).filter(|x| x % 2 == 0).sum()
}

pub fn float_loop(n: i64) -> i64 {
    let (mut position, mut speed, mut area) = (1.0, 0.0, 0.0);
    for _ in 1..=n {
        speed -= 0.001 * position;
        position += 0.001 * speed;
        area += position * position;
    }
    area as i64
}
