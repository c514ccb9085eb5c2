using CondInf.Reports.Text;
using CondInf.Runtime.Results;

namespace CondInf.Reports.Tables;

/// <summary>The tests of the curves, as a table.</summary>
internal static class SmoothTables
{
    /// <summary>None for a model without curves.</summary>
    public static ResultTable[] Of(SmoothTest[]? tests, bool severalResponses)
    {
        if (tests is null)
            return [];
        bool byF = tests.Any(test => double.IsFinite(test.Denominator));
        static string TwoPlaces(double value) => Numbers.Fixed(value, 2);
        return
        [
            ResultTable.Of(
                "smooths",
                "Tests of the smooths",
                tests,
                [
                    Fields<SmoothTest>.Label("response", severalResponses ? "response" : null, test => test.Response),
                    Fields<SmoothTest>.Label("smooth", "smooth", test => test.Smooth),
                    Fields<SmoothTest>.Number("edf", "edf", test => test.Freedom, TwoPlaces),
                    Fields<SmoothTest>.Number("f", byF ? "F" : null, test => test.F, TwoPlaces),
                    Fields<SmoothTest>.Number(
                        "chi_squared",
                        byF ? null : "chi-squared",
                        test => test.F * test.Numerator,
                        TwoPlaces
                    ),
                    Fields<SmoothTest>.Number("df", "df", test => test.Numerator, TwoPlaces),
                    Fields<SmoothTest>.Number(
                        "denominator_df",
                        byF ? "denominator df" : null,
                        test => test.Denominator,
                        Numbers.Freedom
                    ),
                    Fields<SmoothTest>.PValue("p", "p", test => test.PValue),
                ],
                "Each tests that the whole curve is zero. A curve with one effective degree of freedom (edf) is a straight line."
            ),
        ];
    }
}
