namespace CondInf.Model.Diagnostics;

/// <summary>Problems of a data file, whatever the model.</summary>
internal static class DataProblems
{
    public static readonly DiagnosticKind Unreadable = new(
        "CIM2001",
        Severity.Error,
        "The data file cannot be opened",
        "The file does not exist, is a folder, or may not be read. A path in the `data` statement is relative to the model file; one given with `--data` is relative to the current folder."
    );

    public static readonly DiagnosticKind ForeignFormat = new(
        "CIM2002",
        Severity.Error,
        "The data file is in a format that is not read",
        "Delimited text, Excel workbooks and Parquet are read. Export anything else as CSV from the program that wrote it."
    );

    public static readonly DiagnosticKind Damaged = new(
        "CIM2003",
        Severity.Error,
        "The data file is damaged",
        "A compressed file, workbook or Parquet file ends too early or is not well formed. Copy or export it again."
    );

    public static readonly DiagnosticKind NoRows = new(
        "CIM2004",
        Severity.Error,
        "The data file holds no table",
        "A table needs a row of column names and at least one row of values below it."
    );

    public static readonly DiagnosticKind TooLarge = new(
        "CIM2005",
        Severity.Error,
        "The data file is too large",
        "The file is past a limit on its decompressed size or on the length of a row, or its columns do not fit in memory."
    );

    public static readonly DiagnosticKind BadEncoding = new(
        "CIM2006",
        Severity.Error,
        "The encoding is unknown or wrong",
        "The `encoding` setting must name the encoding in which the file was saved, such as \"utf-8\", \"windows-1250\" or \"shift_jis\"."
    );

    public static readonly DiagnosticKind GuessedEncoding = new(
        "CIM2007",
        Severity.Warning,
        "The encoding was assumed",
        "A file that is not Unicode does not say which code page it uses. It is read as Windows-1252, that of Western Europe and the Americas. A wrong guess garbles labels and can change their order, but no number. The `encoding` setting settles it."
    );

    public static readonly DiagnosticKind RaggedRow = new(
        "CIM2008",
        Severity.Error,
        "A row has too many or too few fields",
        "Its values cannot be assigned to columns. The usual causes are a separator inside a value that is not quoted, a note below the table, and a file that was cut short."
    );

    public static readonly DiagnosticKind StrayQuote = new(
        "CIM2009",
        Severity.Error,
        "A quotation mark is not closed",
        "An open quotation mark swallows the rows below it. A value that holds one must itself be quoted, with the inner mark doubled."
    );

    public static readonly DiagnosticKind RepeatedName = new(
        "CIM2010",
        Severity.Error,
        "Two columns have the same name",
        "A name must stand for one column. Rename or delete one of them."
    );

    public static readonly DiagnosticKind StrayText = new(
        "CIM2011",
        Severity.Error,
        "A column of measurements holds text",
        "A value such as `<0.5` or `n.d.` would turn the whole column into categories. Correct it, list it in the `missing` setting, or declare the column a `factor` if its values are categories."
    );

    public static readonly DiagnosticKind Infinite = new(
        "CIM2012",
        Severity.Error,
        "A value is infinite",
        "No model can be fitted to an infinite value. Correct it, or list it in the `missing` setting."
    );

    public static readonly DiagnosticKind AmbiguousDecimal = new(
        "CIM2013",
        Severity.Error,
        "The decimal mark cannot be told",
        "`1,234` is a little over one or over a thousand, and nothing else in the file says which. The `decimal` setting settles it."
    );

    public static readonly DiagnosticKind AmbiguousDates = new(
        "CIM2014",
        Severity.Error,
        "The order of day and month cannot be told",
        "`01/02/2024` is in January or in February, and no other date in the column says which. The `dates` setting settles it."
    );

    public static readonly DiagnosticKind SimilarLabels = new(
        "CIM2015",
        Severity.Warning,
        "Labels differ only in case, spacing or punctuation",
        "`Male` and `male` are two levels. If they are one, correct the file."
    );

    public static readonly DiagnosticKind MixedColumn = new(
        "CIM2016",
        Severity.Warning,
        "A column of numbers and words is used as categories",
        "A few whole numbers beside a word may be categories, or numbers with a code for a missing value. Declare the column a `factor`, or list the word in the `missing` setting."
    );

    public static readonly DiagnosticKind SummaryRow = new(
        "CIM2017",
        Severity.Warning,
        "A row of totals was left out",
        "The last row begins with a word such as `Total` that begins no other row, so it is taken for a summary of the table and not an observation."
    );

    public static readonly DiagnosticKind WhichSheet = new(
        "CIM2018",
        Severity.Error,
        "The sheet is unknown or cannot be told",
        "The workbook has no such sheet, or several that could hold the data. The `sheet` setting takes a name, or a position counted from one."
    );

    public static readonly DiagnosticKind UnusableColumn = new(
        "CIM2019",
        Severity.Error,
        "A column has a type that a model cannot use",
        "Lists, maps and binary values have no single number or label for each row."
    );

    public static readonly DiagnosticKind AssumedDecimal = new(
        "CIM2020",
        Severity.Warning,
        "A point was taken as the decimal mark",
        "Every point in the column is followed by three digits, so it could also group thousands. The `decimal` setting settles it."
    );

    public static readonly DiagnosticKind BadSeparator = new(
        "CIM2021",
        Severity.Error,
        "The separator cannot be used",
        "A separator is a tab, a space for aligned columns, or a printable ASCII character other than `\"` and `#`."
    );

    public static readonly DiagnosticKind NoStarter = new(
        "CIM2022",
        Severity.Error,
        "No starter model was written",
        "`cimc init` needs a column that could be a response, and a new file that it may write. It never replaces a file."
    );

    public static readonly DiagnosticKind UnequalColumns = new(
        "CIM2023",
        Severity.Error,
        "Columns in memory differ in length",
        "The columns that a program hands to the library must each have a value for every row."
    );
}
