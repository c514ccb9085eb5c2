using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Tests;

public class ParseMemoTests
{
    [Fact]
    public void A_remembered_parse_equals_a_fresh_one_in_every_field_and_place()
    {
        const string Model =
            "data \"a.csv\" (skip = 1)\nlet a = -x^-2\nlink log\nresponse y ~ !a + # c\n (1 | g) { link log }\nlet a = -x^-2\nwhere f(a + 1 = 2)\n";
        var (random, memo, text) = (new Random(2), new ParseMemo(), Model);
        for (int edit = 0; edit < 300; edit++)
        {
            text = (edit % 5 == 0 ? Model : text).Insert(
                random.Next(Model.Length),
                " \n#(x;\""[random.Next(7)].ToString()
            );
            var source = new SourceText("model.cim", text);
            memo.StartVersion();
            Assert.Equal(Fields(FileParser.Parse(source)), Fields(FileParser.Parse(source, hole: null, memo)));
        }
    }

    private static string Fields(object? node) =>
        node switch
        {
            SourceSpan span => $"{span.Start}+{span.Length}",
            null or string or double or bool or int or SourceText or DiagnosticKind => $"<{node}>",
            System.Collections.IEnumerable items => $"[{string.Concat(items.Cast<object>().Select(Fields))}]",
            _ =>
                $"{node.GetType().Name}({string.Concat(node.GetType().GetProperties().Where(field => field.CanWrite).Select(field => Fields(field.GetValue(node))))})",
        };
}
