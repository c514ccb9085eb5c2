using CondInf.Compiler.Algebra;
using CondInf.Compiler.Emit;
using CondInf.Model.Kernels;

namespace CondInf.Compiler.Verifying;

/// <summary>
/// Runs the compiled code of the user's own declarations, to catch slips in their mathematics. The tests do the same
/// for the prelude.
/// </summary>
internal static class Verification
{
    public static List<Diagnostic> Run(CompiledModel model, CodeUnit[] units)
    {
        List<Diagnostic> found = [];
        foreach (var unit in units)
        {
            var fault = unit switch
            {
                KernelUnit { Pairing: var pairing } when !pairing.Family.IsBuiltIn || !pairing.Link.IsBuiltIn => Verify(
                    pairing,
                    model.Kernels[unit.Key]
                ),
                ResponseUnit { Form: { Family.Ir.Outcomes: OutcomeKind.Categories, Pairing: var pairing } }
                    when !pairing.Link.IsBuiltIn => LinkVerifier.Verify(pairing, new(model.Kernels[unit.Key], 0)),
                ResponseUnit { Form: { IsWrapped: true, Family.IsBuiltIn: false } form }
                    when !found.Exists(earlier =>
                        earlier.IsError && (earlier.Span == form.Family.Span || earlier.Span == form.Pairing.Link.Span)
                    ) => new WrapperVerifier(form, model).Verify(),
                LawUnit { Law: { IsBuiltIn: false } law } => Verify(law, model, unit.Key),
                _ => null,
            };

            // One declaration may serve in several kernels.
            if (fault is not null && !found.Exists(earlier => earlier.Span == fault.Span && earlier.Kind == fault.Kind))
                found.Add(fault);
        }
        return found;
    }

    private static Diagnostic? Verify(Pairing pairing, Kernel kernel)
    {
        var probe = new Probe(kernel, pairing.Family.Ir.Shape?.Start ?? 0);
        return (pairing.Link.IsBuiltIn ? null : LinkVerifier.Verify(pairing, probe))
            ?? (pairing.Family.IsBuiltIn ? null : new FamilyVerifier(pairing, probe).Verify());
    }

    private static Diagnostic? Verify(ScaleLawDefinition law, CompiledModel model, string key) =>
        model
            .Ir.Clusters.Where(cluster => cluster.Mixture?.KernelKey == key)
            .Select(cluster =>
                ScaleLawVerifier.Verify(
                    law,
                    model.ScaleLaws[key],
                    [.. cluster.Mixture!.Parameters.Select(given => given.Value ?? given.Parameter.Start)]
                )
            )
            .FirstOrDefault(fault => fault is not null);
}
