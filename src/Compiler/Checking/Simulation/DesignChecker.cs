using CondInf.Compiler.Algebra;
using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Checking;

/// <summary>The <c>design</c> block at one point of the grid.</summary>
internal sealed class DesignChecker(DesignSyntax design, GridPoint point, Reporter reporter)
{
    // In the order of CovariateKind.
    private static readonly ImmutableArray<string> Kinds = ["normal", "uniform", "bernoulli", "sample", "cycle"];

    private readonly List<GroupingIr> groupings = [];
    private readonly List<CovariateIr> covariates = [];
    private readonly Dictionary<string, SourceSpan> columns = [];

    public DesignIr Check()
    {
        int errors = reporter.ErrorCount;
        int[] rows = [1];
        var block = Settings.OfBlock(design.Block, reporter, "levels", "covariate");
        block.Read("rows", value =>
            rows = [.. Constants.List(value).Select(item => point.Whole(item, 1, Limits.DesignRows))]
        );
        block.Finish();
        ListedClause.Each(design.Block, "levels", reporter, Grouping);
        ListedClause.Each(design.Block, "covariate", reporter, Covariate);

        double size = groupings.Aggregate(1.0, (cells, grouping) => cells * grouping.Levels) * rows.Average();
        if (size > Limits.DesignRows)
            reporter.Add(
                Limits.Exceeded(
                    design.Span,
                    "the number of rows in the design",
                    size,
                    Limits.DesignRows,
                    "use fewer levels or rows"
                )
            );
        if (size < 2 && reporter.ErrorCount == errors && design.Block is not { Broken.IsEmpty: false })
            reporter.Add(
                SyntaxErrors.Incomplete.At(
                    design.Span,
                    "the design has just one row",
                    "give its size, as in `design { levels id = 60; rows 10 }`"
                )
            );
        return new([.. groupings], [.. rows], [.. covariates], design.Span);
    }

    private void Grouping(ClauseSyntax clause)
    {
        string name = Declare(ListedClause.Name(clause, "levels id = 60"));
        var grouping = reporter.Try(() =>
            new GroupingIr(
                name,
                point.Whole(clause.Value, 1, Limits.DesignRows),
                GroupingNamed(ListedClause.Tail(clause, "in")[0])
            )
        );
        groupings.Add(grouping ?? new(name, 1, null));
    }

    private void Covariate(ClauseSyntax clause)
    {
        string name = Declare(ListedClause.Name(clause, "covariate x = normal(0, 1)"));
        var constant = new CovariateIr(
            name,
            CovariateKind.Cycle,
            [],
            [],
            GroupingNamed(ListedClause.Tail(clause, "per")[0])
        );
        covariates.Add(
            Constants.Offering(clause.Value, "kind of covariate", [.. Kinds]) switch
            {
                CallSyntax { Function.Text: not ("log" or "exp" or "sqrt") } call => Drawn(constant, call),
                NameSyntax bare when Kinds.Contains(bare.Text) => Drawn(constant, new CallSyntax(bare, [], bare.Span)),
                BracketSyntax { IsGroup: false } list => throw Constants.Expected(
                    list,
                    $"`cycle{Constants.Brief(list.Span)}` to take the values in turn, or `sample` to draw them"
                ),
                var value => constant with { Numbers = [point.Number(value)] },
            }
        );
    }

    private CovariateIr Drawn(CovariateIr covariate, CallSyntax call)
    {
        int index = Kinds.IndexOf(call.Function.Text);
        covariate = covariate with
        {
            Kind =
                index >= 0
                    ? (CovariateKind)index
                    : throw Reporter.Unknown(ModelErrors.UnknownName, "kind of covariate", call.Function, Kinds),
        };
        switch (covariate.Kind)
        {
            case CovariateKind.Normal:
                var moments = Arguments.Match(call, 0, "mean", "sd");
                return covariate with
                {
                    Numbers =
                    [
                        moments[0] is { } mean ? point.Number(mean) : 0,
                        moments[1] is { } sd ? point.Number(sd, "sd", Ranges.Positive) : 1,
                    ],
                };
            case CovariateKind.Uniform:
                var ends = Arguments.Match(call, 0, "min", "max");
                var (low, high) = (
                    ends[0] is { } min ? point.Number(min) : 0,
                    ends[1] is { } max ? point.Number(max) : 1
                );
                return low < high
                    ? covariate with
                    {
                        Numbers = [low, high],
                    }
                    : throw Constants.Expected(call, "the lower end first");
            case CovariateKind.Bernoulli:
                return covariate with
                {
                    Numbers =
                    [
                        Arguments.Match(call, 0, "p")[0] is { } p ? point.Number(p, "p", new(0, 1, true, true)) : 0.5,
                    ],
                };
        }
        call.Function.Hole?.Offer("parameter", ["value", "..."]);
        if (call.Arguments.IsEmpty || call.Arguments.Any(argument => argument.Name is not null))
            throw Constants.Expected(
                call,
                $"just the values, as in `{call.Function.Text}(0:4)` or `{call.Function.Text}(\"a\", \"b\")`"
            );
        var values = call.Arguments.SelectMany(argument => Constants.List(argument.Value));
        return values.First() is TextSyntax
            ? covariate with
            {
                Labels = [.. values.Select(Constants.Text)],
            }
            : covariate with
            {
                Numbers = [.. values.SelectMany(point.Numbers)],
            };
    }

    private string Declare(NameSyntax name) =>
        columns.TryAdd(name.Text, name.Span)
            ? name.Text
            : throw new DiagnosticException(Reporter.Twice(name.Span, $"the column `{name.Text}`", columns[name.Text]));

    private int? GroupingNamed(ExpressionSyntax? value) =>
        value is null ? null
        : groupings.FindIndex(grouping => grouping.Name == Constants.Word(value).Text) is >= 0 and var index ? index
        : throw Reporter.Unknown(
            ModelErrors.UnknownName,
            "earlier `levels` named",
            Constants.Word(value),
            groupings.Select(grouping => grouping.Name)
        );
}
