//! The fields that the records of `.xls` and `.xlsb` have in common. All their numbers are little-endian.

use super::damaged;
use super::shown::Value;
use crate::base::error::Error;

/// The part of a record that has not been read yet.
#[derive(Clone, Copy)]
pub struct Fields<'b>(pub &'b [u8]);

pub fn cut_short() -> Error {
    damaged("one of its records is cut short")
}

impl<'b> Fields<'b> {
    pub fn take(&mut self, length: usize) -> Result<&'b [u8], Error> {
        self.0.split_off(..length).ok_or_else(cut_short)
    }

    pub fn array<const N: usize>(&mut self) -> Result<[u8; N], Error> {
        self.take(N)?.try_into().map_err(|_| cut_short())
    }

    pub fn u8(&mut self) -> Result<u8, Error> {
        self.array().map(u8::from_le_bytes)
    }

    pub fn u16(&mut self) -> Result<u16, Error> {
        self.array().map(u16::from_le_bytes)
    }

    pub fn u32(&mut self) -> Result<u32, Error> {
        self.array().map(u32::from_le_bytes)
    }

    pub fn number(&mut self) -> Result<Value<'static>, Error> {
        self.array().map(f64::from_le_bytes).map(Value::Number)
    }

    /// An "RK" number has 30 bits, which are an integer or the top of a double. Bit 1 says which, and bit 0 says that
    /// the number is in hundredths.
    pub fn short_number(&mut self) -> Result<Value<'static>, Error> {
        let bits = self.u32()?;
        let number =
            if bits & 2 == 0 { f64::from_bits(u64::from(bits & !3) << 32) } else { f64::from(bits.cast_signed() >> 2) };
        Ok(Value::Number(if bits & 1 == 0 { number } else { number / 100.0 }))
    }
}

pub fn error_value(code: u8) -> Value<'static> {
    Value::Error(match code {
        0x00 => "#NULL!",
        0x07 => "#DIV/0!",
        0x0f => "#VALUE!",
        0x17 => "#REF!",
        0x1d => "#NAME?",
        0x24 => "#NUM!",
        0x2b => "#GETTING_DATA",
        _ => "#N/A",
    })
}

pub fn utf16_units(bytes: &[u8]) -> impl Iterator<Item = u16> {
    bytes.as_chunks().0.iter().map(|pair| u16::from_le_bytes(*pair))
}
