using System.Globalization;
using static CondInf.Data.Tests.Reading;

namespace CondInf.Data.Tests;

public class FormTests
{
    public static TheoryData<string> Names => [.. Forms.All.Keys];

    [Fact]
    public void The_clean_file_has_the_values_written_in_it()
    {
        Assert.Equal(
            """
            id Number False  : 01|1|1.1|1.10|01|1|1.1|1.10|of|01|1|1.1|1.10
            site Text True  : Århus|Zürich|Le Mans|Århus|Zürich|Le Mans|NA|Århus|of|Le Mans|Zürich|Århus
            dose Number True  : 0.5|1234.5|-2.25|NaN|1234567.125|0.001|7|-1000
            count Number False  : 3|0|12000|7|1|2|5|4
            cured Logical True  : 1|0|1|1|NaN|0|0|1
            day Date False  : 19753|19754|19782|19716|19786|19816|19856|19875
            """,
            Describe(Read(Forms.Clean, Forms.Names), Forms.Names)
        );
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Each_form_reads_as_the_clean_file_in_any_locale(string form)
    {
        string clean = Describe(Read(Forms.Clean, Forms.Names), Forms.Names);

        // Parquet keeps its types, and this file has its identifiers as text.
        if (form.EndsWith("Parquet", StringComparison.Ordinal))
            clean = clean.Replace("id Number False ", "id Text False CIM2027");
        CultureInfo before = CultureInfo.CurrentCulture;
        try
        {
            foreach (string culture in new[] { "", "de-DE", "tr-TR" })
            {
                CultureInfo.CurrentCulture = new CultureInfo(culture);
                Table table = Read(Forms.All[form].Content, Forms.Names, Forms.All[form].Settings);
                Assert.Equal(clean, Describe(table, Forms.Names));
                Assert.Equal(
                    form switch
                    {
                        "Windows-1252" => ["CIM2007"],
                        "totals" => ["CIM2017"],
                        _ => Array.Empty<string>(),
                    },
                    table.Warnings.Select(warning => warning.Code)
                );
            }
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void The_header_is_found_without_the_names_of_a_model(string form)
    {
        Table table = Read(Forms.All[form].Content, "*", Forms.All[form].Settings);
        Assert.Equal(
            ["ID", "SITE", "DOSE", "COUNT", "CURED", "DAY"],
            table.Header.Take(6).Select(name => name.ToUpperInvariant())
        );
        Assert.Equal(8, table.RowCount);
    }
}
