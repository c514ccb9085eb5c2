using CondInf.Model.Kernels;

namespace CondInf;

/// <summary>
/// A model that is ready to be fitted, from <c>Cim.Compile</c> or from a class that <c>cimc build</c> wrote.
/// It never changes, so any number of fits may use it at once.
/// </summary>
public sealed class MixedModel
{
    internal MixedModel(CompiledModel compiled, string text) => (Compiled, Text) = (compiled, text);

    /// <summary>The compiler's doubts about the model. Each fit repeats them.</summary>
    public ImmutableArray<Diagnostic> Warnings => Compiled.Warnings;

    internal CompiledModel Compiled { get; }

    /// <summary>With its imports written out after it, so that it compiles anywhere.</summary>
    internal string Text { get; }

    /// <param name="method">Null, or the model's own, keeps the model's options.</param>
    internal MixedModel By(MethodKind? method) =>
        new(Compiled with { Ir = Compiled.Ir with { Method = Compiled.Ir.Method.OverriddenBy(method) } }, Text);
}
