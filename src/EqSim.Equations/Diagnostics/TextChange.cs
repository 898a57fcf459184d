using System.Text;

namespace EqSim.Equations;

/// <summary>Puts a text in the place of a stretch of a file.</summary>
public sealed record TextChange(int Start, int End, string Text)
{
    public static TextChange Insert(int offset, string text) => new(offset, offset, text);

    /// <summary>The offsets are those of the old text. Of changes that overlap, the first counts.</summary>
    public static string Apply(string text, IEnumerable<TextChange> changes)
    {
        var changed = new StringBuilder();
        int position = 0;
        foreach (
            TextChange change in changes
                .Distinct()
                .OrderBy(change => change.Start)
                .Where(change => change.Start >= position)
        )
        {
            changed.Append(text, position, change.Start - position).Append(change.Text);
            position = change.End;
        }

        return changed.Append(text, position, text.Length - position).ToString();
    }
}
