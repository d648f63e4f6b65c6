//! Recursive descent over a slice of bytes.

const MODULUS: i64 = 1_000_003;

enum Expr {
    Number(i64),
    Sum(Box<(Expr, Expr)>),
    Product(Box<(Expr, Expr)>),
    Negated(Box<Expr>),
}

fn write(depth: u32, seed: i64, text: &mut Vec<u8>) {
    if depth == 0 {
        return text.extend([b'1' + (seed % 9) as u8, b'0' + (seed % 10) as u8]);
    }
    text.extend(if seed % 5 == 0 { &b"-("[..] } else { b"(" });
    write(depth - 1, (seed * 5 + 1) % MODULUS, text);
    text.push(if seed % 3 == 0 { b'*' } else { b'+' });
    write(depth - 1, (seed * 7 + 3) % MODULUS, text);
    text.push(b')');
}

struct Parser<'a>(&'a [u8]);

impl Parser<'_> {
    fn accept(&mut self, byte: u8) -> bool {
        self.0.strip_prefix(&[byte]).map(|rest| self.0 = rest).is_some()
    }

    fn sum(&mut self) -> Result<Expr, i64> {
        let mut left = self.product()?;
        while self.accept(b'+') {
            left = Expr::Sum(Box::new((left, self.product()?)));
        }
        Ok(left)
    }

    fn product(&mut self) -> Result<Expr, i64> {
        let mut left = self.atom()?;
        while self.accept(b'*') {
            left = Expr::Product(Box::new((left, self.atom()?)));
        }
        Ok(left)
    }

    fn atom(&mut self) -> Result<Expr, i64> {
        if self.accept(b'-') {
            return Ok(Expr::Negated(Box::new(self.atom()?)));
        }
        if self.accept(b'(') {
            let inner = self.sum()?;
            return if self.accept(b')') { Ok(inner) } else { Err(1) };
        }
        let mut value = None;
        while let [digit @ b'0'..=b'9', rest @ ..] = self.0 {
            (value, self.0) = (Some(value.unwrap_or(0) * 10 + i64::from(digit - b'0')), rest);
        }
        value.map(Expr::Number).ok_or(2)
    }
}

fn value(expr: &Expr) -> i64 {
    match expr {
        Expr::Number(n) => *n,
        Expr::Sum(parts) => (value(&parts.0) + value(&parts.1)) % MODULUS,
        Expr::Product(parts) => value(&parts.0) * value(&parts.1) % MODULUS,
        Expr::Negated(inner) => -value(inner),
    }
}

pub fn parser(n: i64) -> i64 {
    let mut broken = vec![b'('];
    write(13, 1, &mut broken);
    let text = |left| if left % 10 == 0 { &broken[..] } else { &broken[1..] };
    (1..=n).map(|left| Parser(text(left)).sum().map_or_else(|code| code, |tree| value(&tree))).sum()
}
