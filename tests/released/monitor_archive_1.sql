-- A monitor's archive of format 1, as release 0.1.0 wrote it. This file never changes.
BEGIN TRANSACTION;
CREATE TABLE alarms (
    id INTEGER PRIMARY KEY, name TEXT NOT NULL, condition TEXT NOT NULL, detail TEXT NOT NULL, advice TEXT NOT NULL,
    raised_row INTEGER NOT NULL REFERENCES rows, cleared_row INTEGER REFERENCES rows,
    acknowledged_at TEXT, acknowledged_by TEXT);
INSERT INTO "alarms" VALUES(1,'overload','fan.power > 4 kW','4.8 kW','Throttle it.',1,2,'2026-12-21 18:14:02+00:00','day shift');
INSERT INTO "alarms" VALUES(2,'overload','fan.power > 4 kW','4.5 kW','Throttle it.',4,NULL,NULL,NULL);
CREATE TABLE archive (format INTEGER NOT NULL, title TEXT NOT NULL, written_at TEXT);
INSERT INTO "archive" VALUES(1,'Blower','2026-12-21 18:14:02+00:00');
CREATE TABLE cases (id INTEGER PRIMARY KEY, version TEXT NOT NULL, text TEXT NOT NULL);
INSERT INTO "cases" VALUES(1,'0.1.0','format = 1
title = "Blower"

[streams.air]
mass_flow = "1 kg/s"
temperature = "20 degC"
pressure = "100 kPa"

[streams.air.composition]
N2 = 79
O2 = 21

[units.fan]
type = "fan"
inlet = "air"
outlet = "blown"
pressure_rise = "2 kPa"

[monitor]
running = "air.mass_flow > 0 kg/s"

[monitor.columns]
flow = "air.mass_flow"
power = "fan.power"

[monitor.infer]
"fan.efficiency" = "fan.power"

[monitor.alarms.overload]
when = "fan.power > 4 kW"
advice = "Throttle it."

[monitor.alarms.worn]
drift = "fan.power"
beyond = "10 %"
rows = 2
');
CREATE TABLE position (pass INTEGER NOT NULL, offset INTEGER NOT NULL, line INTEGER NOT NULL, mark TEXT NOT NULL);
INSERT INTO "position" VALUES(0,149,7,'e849c4ac9b7b3c615686ba4a');
CREATE TABLE readings (
    row INTEGER NOT NULL REFERENCES rows, series INTEGER NOT NULL REFERENCES series, value REAL NOT NULL,
    PRIMARY KEY (row, series)) WITHOUT ROWID;
INSERT INTO "readings" VALUES(1,1,2.0);
INSERT INTO "readings" VALUES(1,2,4800.0);
INSERT INTO "readings" VALUES(1,3,4.79351561278513054256e+03);
INSERT INTO "readings" VALUES(1,4,6.99054360195490609442e-01);
INSERT INTO "readings" VALUES(2,1,1.0);
INSERT INTO "readings" VALUES(2,2,2400.0);
INSERT INTO "readings" VALUES(2,3,2.39675780639256527128e+03);
INSERT INTO "readings" VALUES(2,4,6.99054360195490609442e-01);
INSERT INTO "readings" VALUES(3,1,0.0);
INSERT INTO "readings" VALUES(3,2,0.0);
INSERT INTO "readings" VALUES(4,2,4500.0);
INSERT INTO "readings" VALUES(6,1,1.5);
INSERT INTO "readings" VALUES(6,2,4500.0);
INSERT INTO "readings" VALUES(6,3,3.59513670958884767967e+03);
INSERT INTO "readings" VALUES(6,4,5.59243488013227096899e-01);
CREATE TABLE rows (
    id INTEGER PRIMARY KEY, case_id INTEGER NOT NULL REFERENCES cases, pass INTEGER NOT NULL, line INTEGER NOT NULL,
    time TEXT, seconds REAL, status TEXT NOT NULL, note TEXT NOT NULL, warnings TEXT NOT NULL, digest TEXT NOT NULL);
INSERT INTO "rows" VALUES(1,1,0,2,'2026-03-14 00:00:00',1773446400.0,'solved','','','24016c12fe1049939bd85695');
INSERT INTO "rows" VALUES(2,1,0,3,'2026-03-14 00:01:00',1773446460.0,'solved','','','e4fb7068eaf2e86560ed357a');
INSERT INTO "rows" VALUES(3,1,0,4,'2026-03-14 00:02:00',1773446520.0,'stopped','','','802a11e395d9b8dd763447ab');
INSERT INTO "rows" VALUES(4,1,0,5,'2026-03-14 00:03:00',1773446580.0,'unsolved','flow: the value is missing','','4a7e1fdcecddcfe837470dcf');
INSERT INTO "rows" VALUES(5,1,0,6,NULL,NULL,'bad','the header has 3 cells, and this row 1','','99358ea9c0db9100af463f29');
INSERT INTO "rows" VALUES(6,1,0,7,'2026-03-14 00:05:00',1773446700.0,'solved','','','f4044fb291e5b0922f77903b');
CREATE TABLE series (
    id INTEGER PRIMARY KEY, path TEXT NOT NULL, role TEXT NOT NULL,
    kind TEXT NOT NULL, unit TEXT NOT NULL, display TEXT NOT NULL, absolute INTEGER NOT NULL);
INSERT INTO "series" VALUES(1,'air.mass_flow','measured','mass flow','kg/s','kg/h',0);
INSERT INTO "series" VALUES(2,'fan.power','measured','power','W','kW',0);
INSERT INTO "series" VALUES(3,'fan.power','predicted','power','W','kW',0);
INSERT INTO "series" VALUES(4,'fan.efficiency','inferred','fraction','','%',0);
CREATE TABLE streaks (name TEXT PRIMARY KEY, rows INTEGER NOT NULL);
INSERT INTO "streaks" VALUES('overload',0);
INSERT INTO "streaks" VALUES('worn',1);
CREATE INDEX rows_by_time ON rows (seconds);
CREATE INDEX rows_by_digest ON rows (digest);
CREATE INDEX standing_alarms ON alarms (name) WHERE cleared_row IS NULL;
COMMIT;
