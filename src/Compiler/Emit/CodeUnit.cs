using CondInf.Compiler.Algebra;
using CondInf.Model.Kernels;

namespace CondInf.Compiler.Emit;

/// <summary>What is compiled and cached as one assembly: a kernel or a scale law.</summary>
/// <param name="Declarations">The text that it is made from.</param>
internal abstract record CodeUnit(string Declarations)
{
    /// <summary>
    /// Everything that decides the code. A module's version is a hash of its content, so it follows any change to the
    /// compiler or to the functions that kernels call.
    /// </summary>
    public string Identity => $"{VersionOf(typeof(CodeUnit))}{VersionOf(typeof(Kernel))}\n{Declarations}";

    /// <summary>Its name in the IR, which is the same for every version of the compiler.</summary>
    public string Key { get; } = ContentHash.Of(Declarations);

    public abstract string EmitCSharp();

    private static string VersionOf(Type type) => ContentHash.Of(type.Module.ModuleVersionId.ToByteArray());
}

internal sealed record KernelUnit(Pairing Pairing) : CodeUnit($"{Pairing.Family.Text}\n{Pairing.Link.Text}")
{
    public override string EmitCSharp() => KernelEmitter.Emit(Pairing);
}

internal sealed record ResponseUnit(ResponseForm Form) : CodeUnit(Form.Text)
{
    public override string EmitCSharp()
    {
        try
        {
            return KernelEmitter.Emit(Form);
        }
        catch (DiagnosticException failure)
            when (failure.Diagnostics[0].Kind == DeclarationErrors.NotDifferentiable
                && Form.Response.RandomPredictors.Length > 1
            )
        {
            throw new DiagnosticException(
                DeclarationErrors.NotDifferentiable.At(
                    Form.Response.Span,
                    $"random terms need three derivatives, and the series in the family `{Form.Family.Name}` has only one",
                    "keep the formulas of its dispersion and its parameters free of random terms"
                )
            );
        }
    }
}

internal sealed record LawUnit(ScaleLawDefinition Law) : CodeUnit(Law.Text)
{
    public override string EmitCSharp() => ScaleLawEmitter.Emit(Law);
}
