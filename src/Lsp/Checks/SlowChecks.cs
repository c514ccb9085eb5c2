using CondInf.Compiler;
using CondInf.Data.Reshaping;
using CondInf.Lsp.Files;
using CondInf.Runtime;
using CondInf.Runtime.Design;

namespace CondInf.Lsp.Checks;

/// <summary>
/// The stages of <c>cimc check</c> that take too long for a keystroke. Each gives what to change in the findings.
/// </summary>
internal static class SlowChecks
{
    /// <summary>A model with errors of its own has no design, and keeps what was last found in its rows.</summary>
    public static (Func<RowFindings, RowFindings> Update, ModelDesign? Design) Rows(CheckedModel model, DataSource data)
    {
        Data.Table? table = null;
        var unreadable = Failures(() =>
            table = LongTable.Read(model.PartialIr.Reshape, DesignBuilder.ColumnsOf(model.PartialIr), data.Read)
        );
        if (table is null)
        {
            var placed = unreadable.Select(fault => fault with { Span = fault.Span ?? model.PartialIr.Data!.Span });
            return (_ => RowFindings.None with { Reading = [.. placed] }, null);
        }

        ModelDesign? design = null;
        DesignFacts? facts = null;
        ImmutableArray<Diagnostic> warnings = [];
        var faults = Failures(() =>
        {
            design = model.Ir is { } ir ? DesignBuilder.Build(ir, table) : null;
            warnings = design?.Warnings ?? [];
        });
        faults = faults.AddRange(
            Failures(() =>
                facts = design is null
                    ? DesignFacts.Of(model.PartialIr, table)
                    : DesignFacts.Of(model.PartialIr, design)
            )
        );
        return (
            old => new([], model.Ir is null ? old.Rows : [.. warnings, .. faults], old.Kernels, facts),
            design is null ? null : design with { Warnings = [] }
        );
    }

    /// <summary>Compiles the kernels, which may load Roslyn, and makes the checks that run them.</summary>
    public static ImmutableArray<Diagnostic> Kernels(CheckedModel model, ModelDesign? design)
    {
        List<Diagnostic> warnings = [];
        var faults = Failures(() =>
        {
            var compiled = ModelCompiler.Compile(model);
            warnings.AddRange(compiled.Warnings);
            warnings.AddRange(design is null ? [] : Fitter.Check(compiled, design, DataSource.Threads));
        });
        return [.. warnings, .. faults];
    }

    private static ImmutableArray<Diagnostic> Failures(Action stage)
    {
        try
        {
            stage();
            return [];
        }
        catch (Exception failure)
        {
            return failure.GetBaseException() switch
            {
                DiagnosticException known => known.Diagnostics,
                OutOfMemoryException => [CommandProblems.OutOfMemory()],
                var other => [CommandProblems.Internal(other.Message.TrimEnd('.'))],
            };
        }
    }
}
