using EqSim.Tooling.Documentation;

namespace EqSim.Tooling.Tests;

public class SafeHtmlTests
{
    [Theory]
    [InlineData("<p style='color: red' onclick='f()' id=x>a &lt; b</p>", "<p>a &lt; b</p>")]
    [InlineData("<head><title>t</title><style>p { }</style></head><body>a<script>f()</script><!-- c --></body>", "a")]
    [InlineData("<div><font size=2><B>kept</B></font></div>", "<b>kept</b>")]
    [InlineData(
        "<h1>A <i onclick='f()'>b</i><img src=x></h1><h4>c</h4>",
        "<h3>A <i>b</i><em>[image]</em></h3><h4>c</h4>"
    )]
    [InlineData("<p title='a > b'>c<b>open", "<p>c<b>open</b></p>")]
    [InlineData(
        "<table><tr><td colspan=2 width=9>a</table>",
        "<table><tbody><tr><td colspan=\"2\">a</td></tr></tbody></table>"
    )]
    [InlineData("<a href='Modelica://Lib.Known#info'>a</a>", "<a href=\"Known.html\">a</a>")]
    [InlineData("<a href='modelica://Lib.Unknown'>a</a>", "<a>a</a>")]
    [InlineData("<a href='modelica://Lib.Known/Resources/a.pdf'>a</a>", "<a>a</a>")]
    [InlineData(
        "<a href='javascript:f()'>a</a><a href='https://example.invalid'>b</a><a href='c.html'>c</a>",
        "<a>a</a><a>b</a><a>c</a>"
    )]
    [InlineData("<svg onload='f()'><script>f()</script></svg><iframe src='a.html'></iframe>", "")]
    public void OnlyPlainMarkupAndLinksToClassesRemain(string html, string expected) =>
        Assert.Equal(expected, Reduce($"<html>{html}</html>"));

    [Theory]
    [InlineData("textarea")]
    [InlineData("xmp")]
    [InlineData("noscript")]
    [InlineData("template")]
    public void NoTagShieldsAScript(string tag) =>
        Assert.DoesNotMatch(
            "<script|<img",
            Reduce($"<html><{tag}><script>f()</script><img src=x onerror=f()></{tag}></html>")
        );

    [Fact]
    public void WhatIsNotHtmlStaysText() => Assert.Equal("<pre>a &lt;b&gt;</pre>", Reduce("a <b>"));

    [Fact]
    public void TooManyTagsStayText() =>
        Assert.StartsWith(
            "<pre>&lt;html&gt;&lt;div&gt;",
            Reduce("<html>" + string.Concat(Enumerable.Repeat("<div>", 1_000_000)))
        );

    private static string Reduce(string text) =>
        SafeHtml.Reduce(text, name => name == "Lib.Known" ? "Known.html" : null);
}
