"""The stated limits. Input beyond them is refused before any work starts."""

MAX_AGENTS = 64
MAX_ITEMS = 64
MAX_BUNDLED_ITEMS = 16  # where each agent has a value for each bundle
MAX_ENUMERATED = 20_000_000  # allocations or subsets in one domain
MAX_DEPTH = 150  # nesting of one term
MAX_DIGITS = 1000  # of one written number
MAX_FLOAT_DIGITS = 12
MAX_COMPUTED_DIGITS = 1_000_000  # of a product or a power
MAX_POWER = 32
MAX_EXPONENT = 4096  # where the exponent is a term
MAX_TOWER = 100_000_000  # the product of the exponents in a power of a power
MAX_NODES = 100_000  # of a stored statement
MAX_CERTIFICATE_BYTES = 50_000_000
MAX_DEGREE = 64  # of an entry in eps
MAX_FORMULA = 5000  # characters of an entry in eps
MAX_OUTCOMES = 1_000_000  # of one lottery
MAX_STATES = 1_000_000  # of a procedure on one table, and choices in one step
MAX_COEFFICIENTS = 10_000_000  # in the linear conditions on one lottery or set of payments
MAX_WORKERS = 256
MAX_TABLE_BYTES = 10_000_000  # of a table of utilities in a file
MAX_TABLE_CELLS = 100_000
MAX_TABLE_AGENTS = 500
MAX_RADICAND = 10**10  # it is factored by trial division
MAX_ROOTS = 5  # different primes under the square roots of one number
