"""When each row is: dates, clocks, and one regular UTC axis."""
