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
        "Delimited text, Excel workbooks, Parquet, and files of SPSS (.sav), Stata (.dta) and R (.rds) are read. Export anything else as CSV from the program that wrote it."
    );

    public static readonly DiagnosticKind Damaged = new(
        "CIM2003",
        Severity.Error,
        "The data file is damaged",
        "A compressed or binary file ends too early or is not well formed. Copy or export it again."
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
        "A name that the model uses must stand for one column. Rename or delete one of them."
    );

    public static readonly DiagnosticKind StrayText = new(
        "CIM2011",
        Severity.Error,
        "A column holds stray text or a spreadsheet's error",
        "A value such as `<0.5` or `n.d.` would turn the whole column into categories. Correct it, list it in the `missing` setting, or declare the column a `factor` if its values are categories. An error such as `#REF!` is never a category."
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
        "Rows of totals or means were left out",
        "A row is taken for a summary if it has a label such as `Total` or `Mean`, and closes the table, adds up, or lacks labels that every observation has. Without such a label, its numbers must all be sums or means of the rows above."
    );

    public static readonly DiagnosticKind WhichSheet = new(
        "CIM2018",
        Severity.Error,
        "The sheet is unknown or cannot be told",
        "The workbook has no such sheet, or several that could hold the data. The `sheet` setting takes a name, or a position counted from one. A hidden sheet is read only if the setting names it."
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

    public static readonly DiagnosticKind Uncalculated = new(
        "CIM2024",
        Severity.Error,
        "A formula was never calculated",
        "A program that writes a workbook often saves formulas without their results, or with zeros in their place. Only a spreadsheet program calculates them."
    );

    public static readonly DiagnosticKind PlaceholderLabel = new(
        "CIM2025",
        Severity.Error,
        "A label stands for a missing value",
        "Rows with `n/a` or `?` would be pooled as one level of a factor or cluster. List the label in the `missing` setting, or declare the column a `factor` to keep it as a level."
    );

    public static readonly DiagnosticKind DoubtfulLabel = new(
        "CIM2026",
        Severity.Warning,
        "A label may stand for a missing value",
        "A label such as `-` or `missing` is kept as a level, and so is the text `NA` in a format that has missing values of its own. List it in the `missing` setting, or declare the column a `factor`."
    );

    public static readonly DiagnosticKind ValuesAsText = new(
        "CIM2027",
        Severity.Warning,
        "Numbers or dates are stored as text",
        "A file with types keeps them, so its text gives categories even where it spells numbers. Convert the column before saving, or declare it a `factor`."
    );

    public static readonly DiagnosticKind AssumedHours = new(
        "CIM2028",
        Severity.Warning,
        "A time was taken as hours and minutes",
        "`12:30` could also be minutes and seconds, or a category. `12:30:00` leaves no doubt. A time counts in days."
    );

    public static readonly DiagnosticKind KeptSummaryRow = new(
        "CIM2029",
        Severity.Warning,
        "A row that may be a summary was kept",
        "One row within the table has a label such as `Total`, but nothing else sets it apart from the observations."
    );

    public static readonly DiagnosticKind ColumnLeftOut = new(
        "CIM2030",
        Severity.Warning,
        "A column was left out of the overview",
        "A model cannot use a column whose name is repeated, or that has no single number or label for each row. The other columns are not affected."
    );

    public static readonly DiagnosticKind PartlyLabelled = new(
        "CIM2031",
        Severity.Warning,
        "Only some values have a label",
        "A column of SPSS or Stata is a factor if all its values have labels, and otherwise numbers. A labelled value among numbers is often a code for a missing answer: list it in the `missing` setting. To use the column as categories, declare it a `factor`."
    );

    public static readonly DiagnosticKind IgnoredWeights = new(
        "CIM2032",
        Severity.Warning,
        "The file's case weights are not applied",
        "SPSS saved the file with WEIGHT BY in force. A model is weighted only by its own `weights`."
    );

    public static readonly DiagnosticKind AbsentValueLabels = new(
        "CIM2033",
        Severity.Warning,
        "Value labels are named but absent",
        "A Stata file holds its value labels at its end. In the formats before Stata 13, a file that is cut there looks like one whose labels were dropped. The column is read as numbers."
    );

    public static readonly DiagnosticKind OtherKind = new(
        "CIM2034",
        Severity.Error,
        "A column of new rows is of another kind than in the fit",
        "Dates, times, logicals and numbers count in different units and from different origins. The usual cause is a spreadsheet that exported its dates as serial numbers."
    );
}
