//! The Gregorian calendar, on days counted from 1970-01-01.

use super::DAY;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Date {
    pub year: i64,
    /// From 1.
    pub day_of_year: i64,
}

/// The day that holds a time given in seconds since 1970.
pub fn day_of(seconds: f64) -> i64 {
    (seconds / DAY).floor() as i64
}

fn first_day_of(year: i64) -> i64 {
    let leap_days = |y: i64| y.div_euclid(4) - y.div_euclid(100) + y.div_euclid(400);
    365 * (year - 1970) + leap_days(year - 1) - leap_days(1969)
}

impl Date {
    pub fn of(day: i64) -> Date {
        let guess = 1971 + (day as f64 / 365.2425).floor() as i64;
        let year = (guess - 2..=guess).rfind(|&year| first_day_of(year) <= day).unwrap_or(guess);
        Date { year, day_of_year: day - first_day_of(year) + 1 }
    }

    pub fn month_lengths(self) -> [i64; 12] {
        let february = first_day_of(self.year + 1) - first_day_of(self.year) - 337;
        [31, february, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
    }

    pub fn days_in_month(self) -> i64 {
        let mut end = 0;
        let mut months = self.month_lengths().into_iter();
        let holds_the_day = |length: &i64| {
            end += length;
            end >= self.day_of_year
        };
        months.find(holds_the_day).unwrap_or(31)
    }
}

/// A function of the day for each of some rising times, evaluated once per day.
pub fn by_day(times: &[f64], offset: f64, value: impl Fn(Date) -> f64) -> Vec<f64> {
    let mut values = Vec::with_capacity(times.len());
    while let Some(time) = times.get(values.len()) {
        let day = day_of(time + offset);
        let rows = times[values.len()..].partition_point(|time| day_of(time + offset) <= day);
        values.resize(values.len() + rows.max(1), value(Date::of(day)));
    }
    values
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn known_dates() {
        for (day, year, day_of_year, month_length) in [
            (0, 1970, 1, 31),
            (-1, 1969, 365, 31),
            (11_016, 2000, 60, 29),
            (11_322, 2000, 366, 31),
            (47_540, 2100, 59, 28),
            (47_541, 2100, 60, 31),
            (-7_305, 1950, 1, 31),
        ] {
            assert_eq!(Date::of(day), Date { year, day_of_year });
            assert_eq!(Date::of(day).days_in_month(), month_length);
        }
    }
}
