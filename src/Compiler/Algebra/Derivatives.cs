namespace CondInf.Compiler.Algebra;

/// <summary>
/// A mixed partial derivative, as a number: its symbols in order are its digits. Zero is the function itself.
/// </summary>
internal static class Derivatives
{
    private const int Base = Node.MostSymbols;

    public static int With(int derivative, Symbol symbol) =>
        (int)symbol >= derivative % Base
            ? (derivative * Base) + (int)symbol
            : (With(derivative / Base, symbol) * Base) + (derivative % Base);

    public static (int Others, Symbol Last) Split(int derivative) => (derivative / Base, (Symbol)(derivative % Base));
}
