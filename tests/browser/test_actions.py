"""The actions and locators of the act `browser`, in a real Chromium."""

import unittest

from kept_browser import BrowserTest


class Actions(BrowserTest):
    def clicks(self, locator, said):
        return (f"- browser: {{click: {locator}}}\n"
                f"- {{browser: {{read: {{css: '#said'}}}}, expect: {{text: '{said}'}}}}\n")

    def test_every_locator_finds_its_element(self):
        self.passes("".join(self.clicks(*pair) for pair in [
            ("Save", "save"), ("DRAFT", "draft"), ("{css: '#save'}", "save"),
            ("{role: button, name: save dr}", "draft"), ("{text: Edit, nth: 0}", "edit1"),
            ("{role: link, name: Edit, nth: -1}", "edit2"),
            ("{text: Edit, within: {css: .first}}", "edit1"),
            (r'''"It's \"5\" \\ ']); o'clock"''', "quoted")]), "form.html")
        self.passes("""
            - browser: {read: {role: heading}}
              expect: {text: Sign up, count: 1, title: Form, url: "${base}/form.html#1"}
            - {browser: {read: {role: textbox, name: Email}}, expect: {value: old}}
            - {browser: {read: shade}, expect: {text: In the shade}}
            - {browser: {read: {text: save}}, expect: {count: 2, texts: [Save, Save draft]}}
            - {browser: {read: {text: save}}, expect: {texts: [Save, Save draft]}}
            - {browser: {read: {text: save}}, expect: {"texts[1]": Save draft}}
            - {browser: {read: {text: save, exact: true}}, expect: {texts: []}}
            - {browser: {read: {text: save, exact: true}}, expect: {count: 0}}
            - {browser: read, expect: {title: Form}}
            """)

    def test_several_matches_fail_unless_expect_asks_for_just_those(self):
        step = "- {browser: {read: save, wait_for: 0s}, expect: %s}"
        self.fails(step % "{texts: [Save]}", "the expectations are not met", "form.html")
        self.fails(step % "{title: Form}", "Save draft")

    def test_fill_replaces_what_a_field_holds(self):
        self.workspace.write("me.txt", "photo")
        self.passes(r"""
            - browser: {fill: {label: Email, value: "Zoë 日本語"}}
            - {browser: {read: {css: "#echo"}}, expect: {text: "Zoë 日本語"}}
            - browser: {fill: {label: Email, value: "a🐕b"}}
            - {browser: {read: {css: "#echo"}}, expect: {text: "a🐕b"}}
            - browser: {fill: {label: Email, value: ""}}
            - {browser: {read: {label: Email}}, expect: {value: ""}}
            - browser: {fill: {placeholder: Search, value: 1.10}}
            - {browser: {read: {placeholder: Search}}, expect: {value: {matches: '^1\.10$'}}}
            - browser: {fill: {label: Notes, value: "a\tb\nc\uE006d"}}
            - {browser: {read: {label: Notes}}, expect: {value: "a\tb\nc\uE006d"}}
            - browser: {fill: {label: Story, value: twice}}
            - {browser: {read: {label: Story}}, expect: {text: twice}}
            - browser: {fill: {label: Born, value: 2001-02-03}}
            - {browser: {read: {label: Born}}, expect: {value: 2001-02-03}}
            - browser: {fill: {label: Agree, value: true}}
            - browser: {fill: {label: Agree, value: true}}
            - {browser: {read: {role: checkbox}}, expect: {checked: true}}
            - browser: {fill: {label: Photo, value: me.txt}}
            - {browser: {read: {css: "#said"}}, expect: {text: me.txt}}
            """, "form.html")

    def test_a_filled_value_is_not_shown(self):
        output = self.fails("""
            - browser: {fill: {label: Password, value: "${env.WORD}"}}
            - browser: {fill: {label: Notes, value: "${env.WORD}"}}
            - browser: {fill: {label: Born, value: "${env.WORD}"}}
            """, "does not take that value", "form.html", env={"WORD": "hunter2"})
        output += self.fails("- browser: {click: {role: textbox}, wait_for: 0s}", '"Password"')
        self.assertNotIn("hunter2", output)

    def test_press_and_select(self):
        self.passes("""
            - browser: {press: {key: Control+a, label: Email}}
            - browser: {press: x}
            - browser: {press: +}
            - browser: {press: Enter}
            - {browser: {read: {css: "#said"}}, expect: {text: sent x+}}
            - browser: {select: {label: Country, value: 日本}}
            - {browser: {read: {css: "#said"}}, expect: {text: chose jp}}
            - browser: {select: {role: combobox, name: Country, value: fr}}
            - {browser: {read: {css: "#said"}}, expect: {text: chose fr}}
            """, "form.html")

    def test_a_click_waits_for_its_button(self):
        for play in "late", "disabled", "covered", "stale":
            with self.subTest(play):
                self.passes(self.clicks("Go", "clicked"), f"changing.html?{play}")
        self.fails("- browser: {click: Go, wait_for: 0s}", "stale element", "changing.html?stale")

    def test_if_present(self):
        self.passes("""
            - {browser: {click: {text: Never, if_present: true}}, expect: {count: 0}}
            - {browser: {click: {text: Never, if_present: true}, wait_for: 50ms}}
            - {browser: {click: {text: Go, if_present: true}, wait_for: 20s}, expect: {count: 1}}
            - {browser: {read: {css: "#said"}}, expect: {text: clicked}}
            """, "changing.html?late")

    def test_read_and_wait_outlast_a_change(self):
        for step in ("{browser: {read: {css: '#stage'}}, expect: {text: Ready}}",
                     "{browser: {read: Loading}, expect: {count: 0}}", "browser: {read: Ready}",
                     "browser: {wait: Ready}", "browser: {wait: {text: Loading, state: hidden}}"):
            with self.subTest(step):
                self.passes(f"- {step}\n- browser: {{read: Ready, wait_for: 0s}}",
                            "changing.html?loading")
        self.passes("""
            - {browser: {wait: {url: /form}}, expect: {title: Form}}
            - browser: {wait: {text: Archive, state: disabled}}
            - browser: {wait: {text: Purge, state: attached}}
            - browser: {wait: {text: Never, state: detached}}
            """, "changing.html?moving")

    def test_table(self):
        self.passes("""
            - browser: {table: {role: table, name: Orders, where: {Price: 1.10}}}
              expect: {rows: [{"No": "007", Item: tea, Price: "1.10", "3": Cancel}]}
            - {browser: table, expect: {count: 3}}
            - {browser: {table: {css: table, where: {Item: tea}}}, expect: {count: 2}}
            - {browser: {table: {where: {Item: cake}}}, expect: {count: 0}}
            - browser: {table: {where: {Item: tea, No: 008}, click: Cancel}}
            - {browser: {read: {css: "#said"}}, expect: {text: "008"}}
            """, "table.html")
        for options, message in [("{where: {Item: tea}, click: Cancel}", "2 rows match, not one"),
                                 ("{where: {Item: te}}", 'no row has {"Item":"te"}; there are'),
                                 ("{where: {Cost: 1}}", 'no column "Cost"; it has "No", "Item"')]:
            self.fails(f"- browser: {{table: {options}, wait_for: 0s}}", message)

    def test_eval_takes_values_as_arguments(self):
        self.passes("""
            - let: {text: "'); throw 1 //"}
            - browser:
                eval: {script: "return [arguments[0], arguments[1] + 1]", args: ["${text}", 2]}
              expect: {value: ["${text}", 3]}
            - {browser: {eval: "return Promise.resolve(document.title)"}, expect: {value: Form}}
            """, "form.html")
        self.fails("- browser: {eval: throw new Error('oh no')}", "oh no")
        process, _ = self.run_steps('- browser: {eval: "return ${base}"}')
        self.assertEqual(process.returncode, 2)
        self.assertIn("`args`", process.stderr)

    def test_windows(self):
        self.passes("""
            - browser: {click: Open form}
            - browser: {switch: {window: new}}
            - {browser: read, expect: {title: Form}}
            - {browser: {switch: {window: 0}}, expect: {title: Windows}}
            - browser: {click: Open popup}
            - browser: {switch: {window: new}}
            - browser: {click: Allow}
            - {browser: {switch: {window: Form}}, expect: {title: Form}}
            - browser: {eval: window.close()}
            - {browser: {switch: {window: main}}, expect: {title: Allowed}}
            """, "windows.html")
        self.fails("- browser: {switch: {window: new}, wait_for: 0s}", "no new window")
        self.fails("- browser: {switch: {window: Shop}, wait_for: 0s}", 'there are ["Allowed"')

    def test_frames(self):
        self.passes("".join(
            f"- browser: {{switch: {{frame: {frame}}}}}\n"
            f"- {{browser: {{read: {{css: h1}}}}, expect: {{text: {heading}}}}}\n"
            for frame, heading in [("Payment", "Middle"), ("{css: iframe}", "Sign up"),
                                   ("parent", "Middle"), ("top", "Outside")]), "windows.html")

    def test_dialogs(self):
        self.fails("- browser: {click: Ask}", 'a dialog is in the way: "Sure?"', "form.html")
        self.passes("""
            - {browser: {read: {css: "#said"}}, expect: {text: "false"}}
            - {browser: {click: Ask, dialog: accept}, expect: {dialog: "Sure?"}}
            - {browser: {read: {css: "#said"}}, expect: {text: "true"}}
            """)

    def test_failures_say_what_is_there(self):
        self.passes("", "form.html")
        for action, message in [
                ("click: Save drafft", 'matches text "Save drafft"; near: <button#draft> "Save d'),
                ("click: Edit", '2 elements match text "Edit"; choose with nth, within or exact: '
                                '<a#edit1> "Edit", <a#edit2> "Edit"'),
                ("click: Purge", '<button#unseen> "Purge" (hidden)'),
                ("click: Archive", '<button#off> "Archive" (disabled)'),
                ("click: {css: '#sav'}", "near: <button#save>"),
                ("click: {css: 'a['}", '"a[" is not a CSS selector'),
                ("fill: {label: Emial, value: x}", 'near: <input#email> "Email"'),
                ("fill: {text: Save, value: x}", "is no field to type in"),
                ("select: {label: Country, value: Peru}", 'it has: "France", "日本"'),
                ("read: Never", 'nothing visible matches text "Never"'),
                ("read: Edit", "2 elements match"),
                ("press: Entr", "unknown key 'Entr'"),
                ("wait: {text: Save, state: hidden}", 'text "Save" is not hidden'),
                ("wait: {text: Save, state: gone}", "'state' is one of: visible, hidden"),
                ("goto: form.html", "it is not a whole URL"),
                ("goto: '${base}/broken'", "ERR_EMPTY_RESPONSE")]:
            with self.subTest(action):
                self.fails(f"- browser: {{{action}, wait_for: 0s}}", message)
        self.fails("- browser: {click: Broken}\n- browser: {read: Next}",
                   "the page did not load: ERR_EMPTY_RESPONSE", "form.html")

    def test_a_failure_leaves_a_screenshot_and_the_url(self):
        self.take_pictures()
        self.passes("- browser: {screenshot: form}", "form.html")
        self.assertEqual(self.take_pictures(), ["form.png"])
        for step, message in [
                ("{browser: {click: Never}, timeout: 4s}", "nothing visible matches"),
                ("{browser: {read: Save, wait_for: 0s}, expect: {text: Lose}}", "Lose"),
                ("{browser: {eval: return 1}, expect: {value: 2}}", "value")]:
            with self.subTest(step):
                output = self.fails(f"- {step}", message)
                self.assertIn(f"the page is {self.server.url}/form.html", output)
                self.assertEqual(self.take_pictures(), ["failure.png"])


if __name__ == "__main__":
    unittest.main()
