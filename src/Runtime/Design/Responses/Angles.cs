using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Runtime.Design;

/// <summary>Reads directions as radians in (-π, π].</summary>
internal static class Angles
{
    /// <summary>Radians may have been left unwrapped for a turn or two, but not for five.</summary>
    private const double LargestRadians = 10 * Math.PI;

    /// <summary>2π, rounded up as a file might have it.</summary>
    private const double FullTurn = 6.3;

    private const string SayDegrees = "add `unit degrees` to the response";

    /// <summary>Null if an error has been reported.</summary>
    public static double[]? Read(ResponseIr response, Input input, RowSet used, Evaluator evaluator, Findings findings)
    {
        double[] values = used.Take(input.Series.Numbers!);
        double turn = response.InDegrees ? 360 : Math.Tau;
        var angles = new double[values.Length];
        int largest = 0;
        for (int i = 0; i < angles.Length; i++)
        {
            double wrapped = Math.Abs(values[i]) <= turn / 2 ? values[i] : Math.IEEERemainder(values[i], turn);
            wrapped = wrapped == -turn / 2 ? turn / 2 : wrapped;
            angles[i] = response.InDegrees ? wrapped / 180 * Math.PI : wrapped;
            largest = Math.Abs(values[i]) > Math.Abs(values[largest]) ? i : largest;
        }

        double size = Math.Abs(values[largest]);
        if (response.InDegrees == size > FullTurn)
            return angles;
        string found =
            $"{evaluator.Place(used[largest], input.Expression, input.Series)}: the largest angle is {Number(values[largest])}";
        SourceSpan span = input.Expression.Span;
        if (response.InDegrees)
            findings.Add(
                DesignProblems.DoubtfulAngles,
                span,
                $"{found}, so these degrees look like radians",
                "if they are radians, remove the unit from the response"
            );
        else if (size <= LargestRadians)
            findings.Add(
                DesignProblems.DoubtfulAngles,
                span,
                $"{found}, more than a full turn in radians, and was wrapped",
                $"if they are degrees, {SayDegrees}"
            );
        else
            findings.Add(
                DesignProblems.LooksLikeDegrees,
                span,
                $"{found}, so these radians look like degrees",
                $"{SayDegrees}; if they are radians, wrap them to one turn first"
            );
        return response.InDegrees || size <= LargestRadians ? angles : null;
    }
}
