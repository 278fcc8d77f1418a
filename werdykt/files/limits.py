"""How much a file may hold."""

MEGABYTE = 2**20

MOST_BYTES = 1024 * MEGABYTE
MOST_UNPACKED_BYTES = 256 * MEGABYTE
MOST_GZIP_RATIO = 50  # an export packs 5 to 20 times
MOST_GROWTH = 500  # a workbook with an article beside each of its comments grows about 100 times
MOST_HELD_TAGS = 500_000  # of a workbook; Excel's own 64,000 styles take fewer
MOST_NESTING = 32
MOST_THREAD_NESTING = 256  # Reddit spends five levels of JSON on each reply
MOST_RECORD_VALUES = 2_000_000  # a JSON record is held whole, with its replies
MOST_VALUE_CHARACTERS = 16_000_000  # the parser holds a JSON string whole, and reads it many times
MOST_PATH_CHARACTERS = 10_000  # the parser copies the path for each key below it
MOST_XML_NAMES = 1_000  # the parser remembers each
MOST_COLUMNS = 1_000
MOST_TITLE_ROWS = 20
MOST_ROW_CHARACTERS = 1_000_000
MOST_ROW_LINES = 2_000
MOST_UNCLOSED_QUOTES = 1_000  # the lines after each are read twice

# What any file may expand to, however small it is.
ALWAYS_CHARACTERS = 16 * MEGABYTE
ALWAYS_NAME_CHARACTERS = 256 * MEGABYTE  # the columns' names, once for each row
ALWAYS_ROWS = 20_000

# Excel's own.
MOST_SHEET_ROWS = 1_048_576
MOST_CELL_CHARACTERS = 32_767
