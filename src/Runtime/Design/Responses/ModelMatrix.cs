using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Design;

/// <summary>Codes a formula as R's <c>model.matrix</c> does.</summary>
internal sealed class ModelMatrix
{
    private const string Intercept = "(Intercept)";

    private readonly FormulaIr formula;
    private readonly Dictionary<string, Covariate> covariates;
    private readonly bool sparsely;

    /// <summary>
    /// For each variable of each term, its first column: 1 where a factor is coded by its contrasts.
    /// </summary>
    private readonly int[][] firstColumns;

    /// <param name="sparsely">Stores a wide term of factors as <see cref="SparseColumns"/>.</param>
    public ModelMatrix(FormulaIr formula, Dictionary<string, Covariate> covariates, bool sparsely = false)
    {
        this.formula = formula;
        this.covariates = covariates;
        this.sparsely = sparsely;
        firstColumns = new int[formula.Terms.Length][];
        List<HashSet<string>> earlier = [];
        bool hasConstant = formula.HasIntercept;
        for (int t = 0; t < firstColumns.Length; t++)
        {
            ImmutableArray<VariableIr> variables = formula.Terms[t].Variables;
            HashSet<string> labels = [];
            foreach (VariableIr variable in variables)
                labels.Add(variable.Label);
            firstColumns[t] = new int[variables.Length];
            for (int v = 0; v < variables.Length; v++)
            {
                if (!covariates[variables[v].Label].IsFactor)
                    continue;

                // Every level has a curve, but for the first of an ordered factor, as in mgcv.
                if (formula.Terms[t].IsSmooth)
                {
                    firstColumns[t][v] = covariates[variables[v].Label].Coding == ContrastKind.Poly ? 1 : 0;
                    continue;
                }

                // A factor drops a level if the term without it lies within an earlier term. Without an intercept, the
                // first factor keeps all.
                labels.Remove(variables[v].Label);
                firstColumns[t][v] = hasConstant && (labels.Count == 0 || earlier.Exists(labels.IsSubsetOf)) ? 1 : 0;
                labels.Add(variables[v].Label);
                hasConstant = true;
            }
            earlier.Add(labels);
        }
    }

    /// <summary>The number of columns, which may be far too many to make.</summary>
    public double Width
    {
        get
        {
            double width = formula.HasIntercept ? 1 : 0;
            for (int t = 0; t < firstColumns.Length; t++)
                width += WidthOf(t);
            return width;
        }
    }

    /// <summary>The penalised columns of an <c>s()</c>, curve by curve.</summary>
    public static List<DesignColumn> PenalisedColumns(TermIr smooth, Dictionary<string, Covariate> covariates) =>
        covariates[smooth.Label].Penalised is { } penalised
            ? new ModelMatrix(new FormulaIr(false, [smooth]), new(covariates) { [smooth.Label] = penalised }).Columns()
            : [];

    public double WidthOf(int term)
    {
        double width = 1;
        for (int v = 0; v < firstColumns[term].Length; v++)
            width *= covariates[formula.Terms[term].Variables[v].Label].Width - firstColumns[term][v];
        return width;
    }

    /// <summary>In columns of numbers, of which a sparse term takes one and a half.</summary>
    public double Storage => Width + Indices(firstColumns.Length).Sum(term => IsSparse(term) ? 1.5 - WidthOf(term) : 0);

    public List<DesignColumn> Columns()
    {
        List<DesignColumn> columns = formula.HasIntercept ? [new DesignColumn(Intercept, Intercept, null)] : [];
        for (int t = 0; t < firstColumns.Length; t++)
        {
            ImmutableArray<VariableIr> variables = formula.Terms[t].Variables;
            string label = variables.Length == 1 ? variables[0].Label : formula.Terms[t].Label;
            SparseColumns? sparse = IsSparse(t) ? SparseOf(t) : null;
            List<DesignColumn>? products = null;
            for (int v = 0; v < variables.Length; v++)
            {
                // The first variable varies fastest.
                Covariate covariate = covariates[variables[v].Label];
                if (firstColumns[t][v] == 1 && !formula.Terms[t].IsSmooth)
                    covariate = covariate.Contrasted(variables[v].Label);
                List<DesignColumn> next = [];
                for (int k = firstColumns[t][v]; k < covariate.Width; k++)
                {
                    var column = new DesignColumn(
                        covariate.Name(k),
                        label,
                        sparse is null ? covariate.Column(k) : null
                    );
                    next.AddRange(products?.ConvertAll(product => Multiply(product, column)) ?? [column]);
                }
                products = next;
            }
            for (int k = 0; k < products!.Count; k++)
                columns.Add(sparse is null ? products[k] : products[k] with { Sparse = sparse, Place = k });
        }
        return columns;
    }

    private static DesignColumn Multiply(DesignColumn a, DesignColumn b) =>
        a with
        {
            Name = $"{a.Name}:{b.Name}",
            Dense = a.Dense is null ? null : Arithmetic.Apply(DataFunction.Multiply, a.Dense, b.Dense!, double.NaN),
        };

    private bool IsSparse(int term) =>
        sparsely
        && WidthOf(term) >= SparseColumns.Fewest
        && formula
            .Terms[term]
            .Variables.All(variable =>
                covariates[variable.Label]
                    is { Codes: not null, Coding: ContrastKind.Treatment }
                        or { IsFactor: false, Width: 1 }
            );

    private SparseColumns SparseOf(int term)
    {
        SparseColumns? product = null;
        for (int v = 0; v < firstColumns[term].Length; v++)
        {
            Covariate covariate = covariates[formula.Terms[term].Variables[v].Label];
            var own = covariate.Codes is { } codes
                ? SparseColumns.OfFactor(codes, covariate.Width, firstColumns[term][v])
                : new SparseColumns(1, new int[covariate.Column(0).Length], covariate.Column(0));
            product = product?.Times(own) ?? own;
        }
        return product!;
    }
}
