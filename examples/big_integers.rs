//! Multiplies two long decimal numbers: a number is a polynomial in 10, evaluated by carrying.

use fft_circuit::convolve::{self, Wrap};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (a, b) = ("31415926535897932384", "2718281828459045235");
    let digits = |number: &str| -> Vec<i128> {
        number.bytes().rev().map(|digit| i128::from(digit - b'0')).collect()
    };

    let (mut product, mut carry) = (String::new(), 0);
    for coefficient in convolve::integers(&digits(a), &digits(b), Wrap::Linear)? {
        carry += coefficient;
        product.insert_str(0, &(carry % 10).to_string());
        carry /= 10;
    }
    if carry > 0 {
        product.insert_str(0, &carry.to_string());
    }

    println!("{a} x {b} = {product}");
    assert_eq!(product, (a.parse::<u128>()? * b.parse::<u128>()?).to_string());
    Ok(())
}
