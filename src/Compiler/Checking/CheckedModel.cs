using CondInf.Compiler.Emit;

namespace CondInf.Compiler;

/// <summary>All that can be known of a model file without its data, and without running its code.</summary>
internal sealed class CheckedModel
{
    internal CheckedModel(ImmutableArray<Diagnostic> diagnostics, ModelIr partialIr, ImmutableArray<CodeUnit> units)
    {
        Diagnostics = diagnostics;
        PartialIr = partialIr;
        Units = units;
        Ir = diagnostics.Any(diagnostic => diagnostic.IsError) ? null : partialIr;
    }

    /// <summary>Errors and warnings, in the order of the text.</summary>
    public ImmutableArray<Diagnostic> Diagnostics { get; }

    /// <summary>Null if there is an error.</summary>
    public ModelIr? Ir { get; }

    /// <summary>
    /// The sound parts of the model, for checking the names of its columns in the same run as its other errors. It
    /// cannot be fitted: faulty terms are left out, a faulty let or outcome is NA, and a faulty family or link is named
    /// <c>unknown</c>.
    /// </summary>
    public ModelIr PartialIr { get; }

    internal ImmutableArray<CodeUnit> Units { get; }
}
