namespace CondInf.Compiler.Tests;

public class LimitTests
{
    private const string Response = "\nresponse y ~ x";

    /// <summary>
    /// A model past a limit, and the words with which it must be refused; or one just inside, which must fit on the
    /// stack.
    /// </summary>
    private static IEnumerable<(string Model, string Expected)> Excesses =>
        [
            (new string('#', 1_500_000), "is 1,500,000"),
            (Repeat(6000, i => $"let a{i} = 1\n"), "statements and clauses is 6,000"),
            ($"let a = {new string('(', 20_000)}x{new string(')', 20_000)}", "nesting of brackets is 20,000"),
            ($"let a = {Repeat(3000, _ => ") ")}{new string('(', 3000)}", "unexpected `)`"),
            ($"let a = {new string('-', 20_000)}x", "depth of this expression is 20,001"),
            ($"where {new string('!', 20_000)}x", "depth of this expression is 20,001"),
            ($"let a = x{Repeat(10_000, _ => "^x")}", "depth of this expression is 10,001"),
            ($"response y ~ x{Repeat(10_000, _ => ":x")}", "depth of this formula is 10,001"),
            ($"response y ~ x{Repeat(6000, i => $"+x{i}")}", "terms in this sum is 6,001"),
            ($"response y ~ (x{Repeat(25, i => $"+x{i}")})^12", "expands to is 28,354,131"),
            ($"response y ~ x{Repeat(40, i => $"*x{i}")}", "expands to is 8,191"),
            (
                $"response y ~ (x{Repeat(3000, i => $"+x{i}")}):(z{Repeat(3000, i => $"+z{i}")})",
                "steps in expanding the formulas is 18,018,004"
            ),
            ($"response y ~ (x{Repeat(300, i => $"+x{i}")} || g)", "random terms of this response is 302"),
            ($"response y ~ (1 | g{Repeat(100, i => $"/g{i}")})", "columns in this cluster is 51"),
            (Repeat(60, i => $"cluster g{i} in g{i + 1}\n") + "response y ~ (1 | g0)", "columns in this cluster is 51"),
            (Repeat(150, i => $"response y{i} ~ (1 | a{i}/b)\n"), "number of clusters is 201"),
            (Repeat(300, i => $"response y{i} ~ x\n"), "responses is 300"),
            ($"let a = x{Repeat(60, _ => " %% 7")}", "operations in this expression is"),
            (Repeat(300, i => $"let a{i} = f{i}(x)\n") + Response, "problems to show is 300"),
            (
                Family(Repeat(150, i => $"let a{i + 1} = sin(cos(sin(cos(a{i}))))\n"), "a150"),
                "the depth of this with its lets"
            ),
            (Family(Repeat(120, i => $"let a{i + 1} = 1 + y * (2 + y * a{i})\n"), "a120"), "no refusal"),
            (Family("", $"1{Repeat(40, i => $" * sin(mu + {i})")}"), "in deriving this"),
            (Family("", $"1{Repeat(24, i => $" * atan(mu + {i})")}"), "operations in the derivatives of this is"),
        ];

    [Fact]
    public void Each_limit_refuses_with_the_size_asked_for_under_a_heap_of_1_GB() =>
        Assert.Equal($"{Excesses.Count()} refused", Child.Run("limits", ("DOTNET_GCHeapHardLimit", "40000000")));

    [Fact]
    public void Large_real_models_are_within_the_limits()
    {
        Assert.Equal(2000, Ir($"response y ~ 1{Repeat(2000, i => $" + x{i}")}").Responses[0].Fixed.Terms.Length);
        Assert.Equal(4095, Ir($"response y ~ (x{Repeat(11, i => $" + x{i}")})^12").Responses[0].Fixed.Terms.Length);
        Assert.Equal(
            "a3000",
            Ir(Repeat(3000, i => $"let a{i} = a{i + 1} + 1\n") + "let a3000 = x" + Response).Lets[0].Name
        );
        Assert.Single(Ir($"where id %in% c(0{Repeat(3000, i => $", {i}")})" + Response).Filters);
    }

    [Fact]
    public void A_long_chain_of_imports_is_refused()
    {
        using var scratch = new Scratch();
        for (int i = 1; i < 120; i++)
            scratch.Write($"{i}.cim", $"import \"{i + 1}.cim\"");
        var model = ModelCompiler.Check(
            ModelCompiler.ReadSource(scratch.Write("0.cim", "import \"1.cim\"" + Response))
        );
        Assert.Equal("the number of imported files is 101, and the limit is 100", model.Diagnostics.Single().Message);
    }

    /// <summary>Runs on a stack of 1 MB, the smallest that a main thread gets.</summary>
    internal static string RefuseAll()
    {
        List<string> faults = [];
        var thread = new Thread(
            () =>
                faults.AddRange(
                    Excesses
                        .Select(excess => (excess.Expected, Said: Refusal(excess.Model)))
                        .Where(result => !result.Said.Contains(result.Expected, StringComparison.Ordinal))
                        .Select(result => $"expected \"{result.Expected}\", got {result.Said}")
                ),
            maxStackSize: 1 << 20
        );
        thread.Start();
        thread.Join();
        Assert.True(faults.Count == 0, string.Join('\n', faults));
        return $"{Excesses.Count()} refused";
    }

    private static string Refusal(string model)
    {
        try
        {
            ModelCompiler.EmitCSharp(Check(model));
            return "no refusal";
        }
        catch (DiagnosticException failure)
        {
            return failure.Message;
        }
    }

    private static string Family(string lets, string deviance) =>
        $"family f {{\nsupport (0, inf)\nlet a0 = mu\n{lets}deviance {deviance}\nnormaliser 0\nlink log\n}}\nresponse y ~ x {{ family f }}";

    private static string Repeat(int count, Func<int, string> text) =>
        string.Concat(Enumerable.Range(0, count).Select(text));
}
