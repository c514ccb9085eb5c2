using CondInf.Model.Ir;

namespace CondInf.Model.Kernels;

/// <summary>A model with its code: all that the runtime takes from the compiler.</summary>
/// <param name="Kernels">By <see cref="LinkIr.KernelKey"/>.</param>
/// <param name="ScaleLaws">By <see cref="MixtureIr.KernelKey"/>.</param>
internal sealed record CompiledModel(
    ModelIr Ir,
    IReadOnlyDictionary<string, Kernel> Kernels,
    IReadOnlyDictionary<string, ScaleLaw> ScaleLaws
)
{
    /// <summary>Doubts from the numerical checks of the user's own declarations.</summary>
    public ImmutableArray<Diagnostic> Warnings { get; init; } = [];
}
